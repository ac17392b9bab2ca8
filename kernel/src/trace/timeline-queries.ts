import type { Table } from 'apache-arrow';
import type { TimeRange, Track } from '../../../schemas/figures.js';
import { EVENTS, SIGNAL_CHANGES, SIGNALS } from '../../../schemas/trace-tables.js';
import { UserError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { parquetScan, quoteText } from './database/sql.js';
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

/** Starts the name of a signal's track, since its pulses may be spans on a track of its path. */
const SIGNAL_TRACK = 'signal ';

interface SignalRow {
  part: number;
  path: string;
  signal: string;
  width: number;
}

/** The variables of the trace's waveforms, those nearest to the top first. */
export async function listSignals(trace: Trace): Promise<SignalRow[]> {
  if (!trace.tables.includes(SIGNALS.name)) return [];
  return trace.database.rows<SignalRow>(
    `SELECT part, path, signal, width FROM signals ORDER BY len(string_split(path, '.')), path, part`,
  );
}

/** `name` is a signal's path, or enough of the end of it to tell one net. */
export function signalTrack(signals: readonly SignalRow[], name: string): Track {
  const exact = signals.filter(({ path }) => path === name);
  const matches =
    exact.length > 0 ? exact : signals.filter(({ path }) => path.endsWith(`.${name}`));
  const [first] = matches;
  if (signals.length === 0) throw new UserError('--signal needs a waveform, such as a VCD file.');
  if (!first) {
    const names = signals.map(({ path }) => (name.includes('.') ? path : path.split('.').at(-1)!));
    throw new UserError(`The waveform has no signal "${name}".${didYouMean(name, names)}`);
  }
  const other = matches.find(({ signal }) => signal !== first.signal);
  if (other) {
    throw new UserError(`"${name}" may be ${first.path} or ${other.path}. Give more of its path.`);
  }
  const label = first.path.split('.').slice(-2).join('.');
  return {
    part: first.part,
    name: SIGNAL_TRACK + first.signal,
    label,
    signal: { path: first.signal, bits: first.width },
  };
}

/** Signals as spans, each named by its value. Changes within one pixel make one span. */
export function signalWindow(
  trace: Trace,
  { start, stop, pixels }: TimeRange & { pixels: number },
  tracks: readonly Pick<Track, 'part' | 'signal'>[],
): Promise<Table> {
  const clock = trace.unit === 'cycle' ? 'cycle' : 'time';
  const perPixel = Math.max(1, Math.floor((stop - start) / pixels));
  const wanted = tracks.map(
    ({ part, signal }) => `(part = ${part} AND signal = ${quoteText(signal?.path ?? '')})`,
  );
  return trace.database.arrow(`
    WITH pixels AS (
      SELECT part, '${SIGNAL_TRACK}' || signal AS track,
        arg_max(coalesce(text, lower(hex(value))), time) AS name,
        if(min(${clock}) < ${start}, max(${clock}), min(${clock})) AS start,
        if(min(${clock}) < ${start}, 1, count(*)) AS events
      FROM ${SIGNAL_CHANGES.name} WHERE ${clock} < ${stop} AND (${wanted.join(' OR ')})
      GROUP BY part, signal, if(${clock} < ${start}, -1, (${clock} - ${start}) // ${perPixel}))
    SELECT *, lead(start, 1, ${stop}) OVER (PARTITION BY part, track ORDER BY start) AS stop,
      0::DOUBLE AS busy
    FROM pixels ORDER BY part, track, start`);
}
