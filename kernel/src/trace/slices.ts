import type { PartManifest } from '../../../schemas/store.js';
import { EVENTS } from '../../../schemas/trace-tables.js';
import { fileList, parquetScan } from './database/sql.js';
import type { Cycles } from './time.js';
import type { Trace } from './trace.js';

/** Few enough events for two sorts or window functions at once to stay in memory. */
const SLICE_EVENTS = 2_000_000;

interface Period {
  from: bigint;
  to: bigint;
}

export interface Slice extends Period {
  /** A table expression over only the files that can hold its events. It still needs a filter. */
  events: string;
}

interface RowGroup {
  file: string;
  rows: number;
  first: Cycles;
  last: Cycles;
}

/** In order of their first start, from Parquet's statistics. */
function rowGroups(trace: Trace, part?: PartManifest): Promise<RowGroup[]> {
  return trace.database.rows<RowGroup>(`
    SELECT file_name AS file, any_value(row_group_num_rows) AS rows,
      (min(stats_min_value) FILTER (path_in_schema = 'start'))::BIGINT AS first,
      (max(stats_max_value) FILTER (path_in_schema = 'stop'))::BIGINT AS last
    FROM parquet_metadata(${fileList(trace.files(EVENTS.name, part))})
    GROUP BY file_name, row_group_id HAVING first IS NOT NULL ORDER BY first`);
}

const knownRowGroups = new WeakMap<PartManifest, RowGroup[]>();

/** The files of a part that may hold events in a period, and at least one. Opening each costs time. */
export async function filesMeeting(
  trace: Trace,
  part: PartManifest,
  { from, to }: Period,
): Promise<string[]> {
  const all = trace.files(EVENTS.name, part);
  if (all.length === 1) return all;
  if (!knownRowGroups.has(part)) knownRowGroups.set(part, await rowGroups(trace, part));
  const meeting = knownRowGroups.get(part)!.filter(({ first, last }) => first < to && last >= from);
  return meeting.length > 0 ? [...new Set(meeting.map(({ file }) => file))] : all.slice(0, 1);
}

/**
 * Cuts `whole` into slices, each with about the same number of events starting in it and
 * cut at multiples of `alignment`. A query that needs order runs on one at a time, in linear time.
 */
export async function timeSlices(
  trace: Trace,
  whole: Period,
  alignment: bigint = 1n,
  events: number = SLICE_EVENTS,
): Promise<Slice[]> {
  if (whole.from >= whole.to) return [];
  if (trace.rowCount(EVENTS.name) <= events) return [{ ...whole, events: EVENTS.name }];
  const slices: Slice[] = [];
  let { from } = whole;
  let open: RowGroup[] = [];
  let started = 0;
  const endSlice = (to: bigint): void => {
    const files = [...new Set(open.map(({ file }) => file))];
    slices.push({ from, to, events: files.length > 0 ? parquetScan(files) : EVENTS.name });
    from = to;
    started = 0;
    open = open.filter(({ last }) => last > to);
  };
  for (const group of await rowGroups(trace)) {
    const cut = (BigInt(group.first) / alignment) * alignment;
    if (started >= events && cut > from && cut < whole.to) endSlice(cut);
    open.push(group);
    started += group.rows;
  }
  endSlice(whole.to);
  return slices;
}

/** Gives each slice with its result, in order. The next is computed while one is being used. */
export async function* queriedAhead<T>(
  slices: readonly Slice[],
  query: (slice: Slice) => Promise<T>,
): AsyncGenerator<[Slice, T]> {
  const start = (slice: Slice | undefined): Promise<T> | undefined => {
    const result = slice && query(slice);
    // A failure is thrown when its turn comes.
    result?.catch(() => undefined);
    return result;
  };
  let next = start(slices[0]);
  for (const [index, slice] of slices.entries()) {
    const current = next!;
    next = start(slices[index + 1]);
    yield [slice, await current];
  }
}
