import type { DataRow } from '../../../../schemas/finding.js';
import type { Database } from '../../trace/database/database.js';
import { type Cycles, elapsed } from '../../trace/time.js';

/** The times of a timeline. The first four add up to `total`. */
export const TIMES = [
  'computation',
  'exposed_comm',
  'exposed_memcpy',
  'idle',
  'busy',
  'total',
  'total_comm',
  'total_memcpy',
] as const;
export type Time = (typeof TIMES)[number];

const KINDS = ['computation', 'communication', 'memcpy'] as const;
/** A stream runs one thing at a time, so an overlap past this, and past half an event, means wrong times. */
const TOLERATED_OVERLAP_NS = 10_000;

function distance(from: Cycles, to: Cycles): number {
  return Number(elapsed(from, to));
}

/** The length of a union of intervals that come in order of their start. */
class Union {
  length = 0;
  /** How far it reaches past the latest start. */
  ahead = 0;

  add(advance: number, duration: number): void {
    const remaining = Math.max(0, this.ahead - advance);
    this.ahead = Math.max(remaining, duration);
    this.length += this.ahead - remaining;
  }
}

class Timeline {
  private events = 0;
  private overlapping = 0;
  private first: Cycles | undefined;
  private last: Cycles = 0;
  private readonly byKind = [new Union(), new Union(), new Union()] as const;
  /** Computation and communication together, and all three kinds. */
  private readonly working = new Union();
  private readonly active = new Union();
  private readonly lastOnStream = new Map<number, { start: Cycles; duration: number }>();

  add(stream: number, kind: number, start: Cycles, duration: number): void {
    const advance = this.first === undefined ? 0 : distance(this.last, start);
    this.first ??= start;
    this.last = start;
    this.events++;
    this.byKind.forEach((union, index) => union.add(advance, index === kind ? duration : 0));
    this.working.add(advance, KINDS[kind] === 'memcpy' ? 0 : duration);
    this.active.add(advance, duration);

    const before = this.lastOnStream.get(stream);
    const overlap = before ? before.duration - distance(before.start, start) : 0;
    if (overlap > TOLERATED_OVERLAP_NS && 2 * overlap > before!.duration) this.overlapping++;
    this.lastOnStream.set(stream, { start, duration });
  }

  toRow(): DataRow {
    const [computing, communicating, copying] = this.byKind;
    const { working, active, events, overlapping } = this;
    const total = distance(this.first ?? 0, this.last) + active.ahead;
    const times: Record<Time, number> = {
      computation: computing.length,
      exposed_comm: working.length - computing.length,
      exposed_memcpy: active.length - working.length,
      idle: total - active.length,
      busy: active.length,
      total,
      total_comm: communicating.length,
      total_memcpy: copying.length,
    };
    return {
      ...Object.fromEntries(TIMES.map((time) => [`${time}_ms`, times[time] / 1e6])),
      comm_overlap_percent: times.total_comm
        ? 100 * (1 - times.exposed_comm / times.total_comm)
        : null,
      events,
      overlapping,
    };
  }
}

/**
 * One row of `TIMES`, in milliseconds, for each value of `keys`, which are integer columns. `work`
 * must be in order of `start` within each. It is streamed, since a window query would hold it whole.
 */
export async function timelinesOf(
  database: Database,
  work: string,
  keys: readonly string[],
): Promise<DataRow[]> {
  const timelines = new Map<string | number, { values: number[]; timeline: Timeline }>();
  const query = `
    SELECT (hash(track) >> 34)::INTEGER AS stream, list_position(['${KINDS.join("', '")}'], kind) - 1 AS kind,
      start, duration, ${keys.join(', ')}
    FROM ${work}`;
  for await (const batch of database.batches(query)) {
    const [streams, kinds, starts, durations, ...keyColumns] = batch.values() as number[][];
    for (let row = 0; row < batch.length; row++) {
      const values = keyColumns.map((column) => column[row]!);
      const key = values.length === 1 ? values[0]! : values.join();
      if (!timelines.has(key)) timelines.set(key, { values, timeline: new Timeline() });
      timelines
        .get(key)!
        .timeline.add(streams![row]!, kinds![row]!, starts![row]!, Number(durations![row]));
    }
  }
  return [...timelines.values()].map(({ values, timeline }) => ({
    ...Object.fromEntries(keys.map((name, index) => [name, values[index]!])),
    ...timeline.toRow(),
  }));
}
