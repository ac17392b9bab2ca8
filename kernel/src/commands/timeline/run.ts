import type { Table } from 'apache-arrow';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Span, TimeRange, Track } from '../../../../schemas/figures.js';
import { readSpans } from '../../../../schemas/spans.js';
import type { TimeUnit } from '../../../../schemas/store.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { withoutInfo } from '../../io/severity.js';
import {
  findSpans,
  type FoundSpan,
  sharedExtent,
  type SpanTotal,
  spanTotals,
} from '../../trace/timeline-queries.js';
import { listSignals, signalTrack, signalWindow } from '../../trace/timeline-signals.js';
import { timelineWindow } from '../../trace/timeline.js';
import type { Trace } from '../../trace/trace.js';
import { onTrace } from '../trace-options.js';
import { needsRaw, type RangeOptions, type TimelineOptions } from './options.js';

const OVERVIEW_SLICES = 200;
/** About this many spans go into a notebook, whatever the size of the trace. */
const SAVED_SPANS = 4000;
const SAVED_PIXELS = 800;
const MAX_TRACKS = 256;
const LISTED_SIGNALS = 200;

interface RangeResult {
  schemaVersion: 1;
  unit: TimeUnit;
  range: TimeRange;
}

export interface TimelineResult extends RangeResult {
  extent: TimeRange;
  pixels: number;
  tracks: Track[];
  /** Those past the limit, which are left out. */
  omittedTracks: number;
  spans: Span[];
  overview: number[];
  signals: string[];
  diagnostics: Diagnostic[];
}
export type TotalsResult = RangeResult & { rows: SpanTotal[] };
export type FindResult = RangeResult & { matches: number; spans: FoundSpan[] };

function chooseRange(trace: Trace, options: RangeOptions & { timeBaseOf?: number }): RangeResult {
  const { from, to, timeBaseOf, part } = options;
  const unknown = [...part, timeBaseOf].find((each) => each !== undefined && !trace.parts[each]);
  if (unknown !== undefined)
    throw new UsageError(`There is no part ${unknown}. The last is ${trace.parts.length - 1}.`);
  const offset = timeBaseOf === undefined ? 0 : Number(trace.offsetOf(trace.parts[timeBaseOf]!));
  const extent = sharedExtent(trace);
  const start = from === undefined ? extent.start : from + offset;
  const stop = to === undefined ? Math.max(extent.stop, start + 1) : to + offset;
  if (stop <= start) throw new UsageError(`--to must be later than ${start - offset}.`);
  return { schemaVersion: 1, unit: trace.unit ?? 'cycle', range: { start, stop } };
}

function tracksOf(trace: Trace, spans: readonly Span[]): Track[] {
  const tracks = new Map<string, Track>();
  for (const { part, track: name } of spans) {
    const { rank, source, format } = trace.parts[part]!;
    const owner = rank === null ? source : `rank ${rank}`;
    // The start of a path in a waveform is the same on every track.
    const short = format === 'vcd' ? name.split('.').slice(-2).join('.') : name;
    const label = trace.parts.length > 1 ? `${owner} · ${short}` : short;
    tracks.set(`${part} ${name}`, { part, name, label });
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...tracks.values()].sort((a, b) => a.part - b.part || compare(a.name, b.name));
}

/** A span's busy time is spread evenly over the slices that it touches. */
function overviewOf(spans: readonly Span[], extent: TimeRange): number[] {
  const slices = new Array<number>(OVERVIEW_SLICES).fill(0);
  const width = (extent.stop - extent.start) / OVERVIEW_SLICES;
  for (const span of spans.filter(({ start, stop }) => stop > start)) {
    const start = (span.start - extent.start) / width;
    const stop = (span.stop - extent.start) / width;
    for (let slice = Math.floor(start); slice < Math.min(stop, OVERVIEW_SLICES); slice++) {
      const share = (Math.min(stop, slice + 1) - Math.max(start, slice)) / (stop - start);
      slices[slice]! += span.busy * share;
    }
  }
  const busiest = Math.max(...slices) || 1;
  return slices.map((busy) => Math.round((100 * busy) / busiest));
}

/** The spans and then the signals of some tracks, as Arrow. A widget asks for this at each zoom. */
export async function readWindow(
  trace: Trace,
  view: TimeRange & { pixels: number },
  tracks: readonly Omit<Track, 'label'>[],
): Promise<Table[]> {
  const signals = tracks.filter(({ signal }) => signal);
  const others = tracks.filter(({ signal }) => !signal);
  return Promise.all([
    timelineWindow(trace, {
      ...view,
      parts: [...new Set(others.map(({ part }) => part))],
      tracks: [...new Set(others.map(({ name }) => name))],
    }),
    ...(signals.length > 0 ? [signalWindow(trace, view, signals)] : []),
  ]);
}

function unknownTracks(wanted: readonly string[], found: readonly Track[]): Diagnostic[] {
  return wanted
    .filter((name) => !found.some((track) => track.name === name))
    .map((name) => ({
      severity: 'warning',
      code: 'unknown-track',
      file: null,
      line: null,
      message: `--track ${name}: no span lies on such a track. Leave it out to see the tracks.`,
    }));
}

async function describeTimeline(trace: Trace, options: TimelineOptions): Promise<TimelineResult> {
  const chosen = chooseRange(trace, options);
  const extent = sharedExtent(trace);
  const whole = readSpans(
    await timelineWindow(trace, {
      ...extent,
      pixels: OVERVIEW_SLICES,
      parts: options.part.length > 0 ? options.part : undefined,
      tracks: options.track.length > 0 ? options.track : undefined,
    }),
  );
  const signals = await listSignals(trace);
  const added = options.signal.map((name) => signalTrack(signals, name));
  const all = [
    ...new Map(added.map((track) => [track.name, track])).values(),
    ...tracksOf(trace, whole),
  ];
  const tracks = all.slice(0, MAX_TRACKS);
  const pixels =
    options.pixels ?? Math.min(SAVED_PIXELS, Math.ceil(SAVED_SPANS / (tracks.length || 1)));
  return {
    ...chosen,
    extent,
    pixels,
    tracks,
    omittedTracks: all.length - tracks.length,
    spans: (await readWindow(trace, { ...chosen.range, pixels }, tracks)).flatMap(readSpans),
    overview: overviewOf(whole, extent),
    signals: signals.slice(0, LISTED_SIGNALS).map(({ path }) => path),
    diagnostics: [...withoutInfo(trace.diagnostics), ...unknownTracks(options.track, all)],
  };
}

export function timeline(options: TimelineOptions, context: Context): Promise<TimelineResult> {
  const raw = needsRaw(options);
  return onTrace({ ...options, raw }, context, (trace) => describeTimeline(trace, options));
}

export function totals(options: RangeOptions, context: Context): Promise<TotalsResult> {
  return onTrace(options, context, async (trace) => {
    const chosen = chooseRange(trace, options);
    return { ...chosen, rows: await spanTotals(trace, chosen.range, options.part) };
  });
}

export function find(
  options: RangeOptions & { name: string; maxRows: number },
  context: Context,
): Promise<FindResult> {
  return onTrace(options, context, async (trace) => {
    const chosen = chooseRange(trace, options);
    const { part: parts, name: text, maxRows } = options;
    return {
      ...chosen,
      ...(await findSpans(trace, { range: chosen.range, parts, text, maxRows })),
    };
  });
}
