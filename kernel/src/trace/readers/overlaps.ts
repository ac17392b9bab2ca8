/** Counts the events that begin before an earlier one of their core and type has ended. */
import { NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import type { Database } from '../database/database.js';
import { quoteText } from '../database/sql.js';
import type { Cycles } from '../time.js';

const TYPES = NPU_EVENT_NAMES.length;

/** Counts while a file is read, for as long as each core's events of each type come in order. */
export class OverlapCounter {
  /** Null once the order of events rules out counting them on the way. */
  count: number | null = 0;
  /** By core, then for each type: the latest start, and the furthest stop. */
  private readonly latest: (Float64Array | undefined)[] = [];

  add(core: number, type: number, start: number, duration: number): void {
    if (this.count === null || duration === 0) return;
    const latest = (this.latest[core] ??= new Float64Array(2 * TYPES));
    if (start < latest[2 * type]!) this.count = null;
    else if (start < latest[2 * type + 1]!) this.count++;
    latest[2 * type] = start;
    if (start + duration > latest[2 * type + 1]!) latest[2 * type + 1] = start + duration;
  }
}

/** Counts in one pass over `events`, which is sorted. A window function would sort it again. */
export async function countOverlaps(database: Database, events: string): Promise<number> {
  const known = NPU_EVENT_NAMES.slice(1).map(quoteText).join();
  const furthest = new Map<number, Cycles>();
  let overlaps = 0;
  for await (const batch of database.batches(`
    SELECT core * ${TYPES} + list_position([${known}], name) AS lane, start, stop FROM ${events}
    WHERE duration > 0 AND lane IS NOT NULL`)) {
    const [lanes, starts, stops] = batch.values() as [number[], Cycles[], Cycles[]];
    lanes.forEach((lane, row) => {
      const reached = furthest.get(lane) ?? 0;
      if (starts[row]! < reached) overlaps++;
      if (stops[row]! > reached) furthest.set(lane, stops[row]!);
    });
  }
  return overlaps;
}
