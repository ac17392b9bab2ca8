import { EVENTS } from '../../../schemas/trace-tables.js';
import { fileList } from './database/sql.js';
import type { Trace } from './trace.js';

/** Few enough events for a sort or a window function to stay in memory. */
const SLICE_EVENTS = 2_000_000;

export interface Slice {
  from: bigint;
  to: bigint;
}

/**
 * Cuts `whole` into stretches of time, each with about the same number of events starting in it and
 * cut at multiples of `alignment`. A query that needs order runs on one at a time, in linear time.
 */
export async function timeSlices(
  trace: Trace,
  whole: Slice,
  alignment: bigint = 1n,
  events: number = SLICE_EVENTS,
): Promise<Slice[]> {
  if (trace.rowCount(EVENTS.name) <= events) return whole.from < whole.to ? [whole] : [];
  const groups = await trace.database.rows<{ first: string; events: number }>(`
    SELECT stats_min_value AS first, row_group_num_rows AS events
    FROM parquet_metadata(${fileList(trace.files(EVENTS.name))})
    WHERE path_in_schema = 'start' AND first IS NOT NULL ORDER BY first::BIGINT`);
  const slices: Slice[] = [];
  let { from } = whole;
  let held = 0;
  for (const group of groups) {
    const cut = (BigInt(group.first) / alignment) * alignment;
    if (held >= events && cut > from && cut < whole.to) {
      slices.push({ from, to: cut });
      [from, held] = [cut, 0];
    }
    held += group.events;
  }
  return from < whole.to ? [...slices, { from, to: whole.to }] : slices;
}
