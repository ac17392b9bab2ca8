// Spans in words: under the pointer, and below the timeline.
import { formatCount } from '../../../schemas/display/counts.js';
import { formatDuration, formatTime } from '../../../schemas/display/times.js';
import type { Span, Track } from '../../../schemas/figures.js';
import type { TimeUnit } from '../../../schemas/store.js';
import { make } from '../dom.js';
import type { SpanPlace } from './scene.js';

export type Fact = [name: string, value: string];

export function titleOf(
  { name, events = 1 }: Pick<Span, 'name'> & Partial<Span>,
  track: Track | undefined,
): string {
  const signal = track?.signal;
  const value = signal && signal.bits > 1 && /^[\da-f]{1,16}$/.test(name) ? `0x${name}` : name;
  const several = formatCount(events);
  if (events === 1) return value;
  return signal ? `${several} changes, the last to ${value}` : `${several} spans, mostly ${value}`;
}

export function factsOf(span: SpanPlace, track: Track | undefined, unit: TimeUnit): Fact[] {
  return [
    ['Track', track?.label ?? span.track],
    ['Start', formatTime(span.start, unit, (span.stop - span.start) / 100)],
    ['Duration', formatDuration(span.stop - span.start, unit)],
  ];
}

/** `json` is as the trace had it, so it may be any value, or cut short. */
export function argumentsOf(json: string | null): Fact[] {
  if (json === null) return [];
  try {
    // A whole number beyond 2^53, such as an address, keeps its digits where the browser gives them.
    const value: unknown = JSON.parse(json, (_key, each: unknown, read?: { source?: string }) =>
      Number.isInteger(each) && !Number.isSafeInteger(each) ? (read?.source ?? each) : each,
    );
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) {
      return Object.entries(value).map(([name, each]) => [
        name,
        typeof each === 'string' ? each : JSON.stringify(each),
      ]);
    }
  } catch {
    // It is shown as it is.
  }
  return [['Arguments', json]];
}

export function factList(facts: readonly Fact[]): HTMLElement {
  const pairs = facts.flatMap(([name, value]) => [make('dt', {}, name), make('dd', {}, value)]);
  return make('dl.pccx-facts', {}, ...pairs);
}
