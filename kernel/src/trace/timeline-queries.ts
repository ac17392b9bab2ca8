import type { TimeRange } from '../../../schemas/figures.js';
import { EVENTS, SIGNALS } from '../../../schemas/trace-tables.js';
import { UserError } from '../io/errors.js';
import { parquetScan } from './database/sql.js';
import type { Trace } from './trace.js';

export interface SpanTotal {
  name: string;
  events: number;
  /** The time that they spend inside the range. */
  total: number;
  /** Of their whole durations. */
  mean: number;
  longest: number;
}

export interface FoundSpan extends TimeRange {
  part: number;
  track: string;
  name: string;
  args: string | null;
}

/** All of the trace, with its parts on one clock. */
export function sharedExtent(trace: Trace): TimeRange {
  const ranges = trace.parts.flatMap((part) => {
    const offset = part.extent ? trace.offsetOf(part) : 0n;
    const stated = part.tables[SIGNALS.name] ? [0, part.statedLength ?? 0] : [];
    const times = [...stated, ...(part.extent ? [part.extent.start, part.extent.stop] : [])];
    return times.map((time) => Number(BigInt(time) + offset));
  });
  if (ranges.length === 0) {
    throw new UserError(
      `${trace.summary.paths.join(', ')}: has no spans or signals, so it has no timeline. See "pccx trace info" for what it holds.`,
    );
  }
  const start = Math.min(...ranges);
  return { start, stop: Math.max(start + 1, ...ranges) };
}

/** A table expression for the spans that meet `range`, on that clock. */
function spansIn(trace: Trace, range: TimeRange, parts: readonly number[]): string {
  const queries = trace.parts
    .filter(({ extent, part }) => extent && (parts.length === 0 || parts.includes(part)))
    .map((part) => {
      const offset = trace.offsetOf(part);
      const start = BigInt(range.start) - offset;
      const stop = BigInt(range.stop) - offset;
      return `SELECT part, track, name, start + ${offset} AS start, stop + ${offset} AS stop, duration, args
        FROM ${parquetScan(trace.files(EVENTS.name, part))} AS own
        WHERE own.start < ${stop} AND own.stop >= ${start} AND (own.stop > ${start} OR duration = 0)`;
    });
  return `(${queries.join(' UNION ALL ') || 'FROM events WHERE false'})`;
}

export function spanTotals(
  trace: Trace,
  range: TimeRange,
  parts: readonly number[],
): Promise<SpanTotal[]> {
  return trace.database.rows<SpanTotal>(`
    SELECT name, count(*) AS events,
      sum(least(stop, ${range.stop}) - greatest(start, ${range.start}))::DOUBLE AS total,
      avg(duration) AS mean, max(duration)::DOUBLE AS longest
    FROM ${spansIn(trace, range, parts)} GROUP BY name ORDER BY total DESC, name`);
}

/** The first spans that start in `range` and have `text` in their name, and how many do. */
export async function findSpans(
  trace: Trace,
  search: { range: TimeRange; parts: readonly number[]; text: string; maxRows: number },
): Promise<{ matches: number; spans: FoundSpan[] }> {
  const { range, parts, text, maxRows } = search;
  const matching = `FROM ${spansIn(trace, range, parts)}
    WHERE start >= ${range.start} AND contains(lower(name), lower($text))`;
  const { matches } = await trace.database.row<{ matches: number }>(
    `SELECT count(*) AS matches ${matching}`,
    { text },
  );
  const spans = await trace.database.rows<FoundSpan>(
    `SELECT part, track, name, start::DOUBLE AS start, stop::DOUBLE AS stop, args ${matching}
     ORDER BY start, part, track, stop, name LIMIT ${maxRows}`,
    { text },
  );
  return { matches, spans };
}
