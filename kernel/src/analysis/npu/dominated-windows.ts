import FlatQueue from 'flatqueue';
import { sumOf } from '../../io/totals.js';
import { queriedAhead, timeSlices } from '../../trace/slices.js';
import type { Trace } from '../../trace/trace.js';
import { takesCoreTime } from './scans.js';

export const WAITS = ['DMA_READ', 'DMA_WRITE', 'SYSTOLIC_STALL', 'BARRIER_SYNC'] as const;
export type Wait = (typeof WAITS)[number];

export interface WindowRule {
  width: number;
  /** Of core time. */
  threshold: number;
  cores: number;
  /** How many of the longest stretches to keep. */
  keep: number;
  sliceEvents?: number;
}

/** Neighbouring windows that one kind of wait dominates. */
export interface Stretch {
  name: Wait;
  /** Window numbers; `to` is not included. */
  from: number;
  to: number;
  cycles: number;
  events: number;
}

export interface Dominated {
  windows: Record<Wait, number>;
  stretchCount: number;
  /** The longest, longest first. */
  stretches: Stretch[];
}

interface WindowRange {
  first: number;
  last: number;
}

/** Events of one kind with the same first and last window. */
interface Bundle extends WindowRange {
  events: number;
  /** Their cycles in the first window before they start, and in the last after they stop. */
  before: number;
  after: number;
}

/**
 * The cost follows events, not windows: an event touches only its first and last window. The waits
 * are picked after grouping, which costs much less than testing each event against a list.
 */
function bundlesQuery(events: string, condition: string, width: number): string {
  const shift = Math.round(Math.log2(width));
  const [window, offset] =
    2 ** shift === width ? [`>> ${shift}`, `& ${width - 1}`] : [`// ${width}`, `% ${width}`];
  const kinds = WAITS.map((name, index) => `WHEN '${name}' THEN ${index}`);
  return `
    SELECT (CASE name ${kinds.join(' ')} ELSE -1 END)::DOUBLE,
      first::DOUBLE, last::DOUBLE, events, before, events * ${width - 1} - used
    FROM (
      SELECT name, start ${window} AS first, (stop - 1) ${window} AS last, count(*)::DOUBLE AS events,
        sum((start ${offset})::DOUBLE) AS before, sum(((stop - 1) ${offset})::DOUBLE) AS used
      FROM ${events}
      WHERE name != 'MAC_COMPUTE' AND ${condition} AND start < $to AND stop > $from
      GROUP BY name, first, last)
    ORDER BY first`;
}

function longestFirst(left: Stretch, right: Stretch): number {
  return (
    right.to - right.from - (left.to - left.from) ||
    left.from - right.from ||
    WAITS.indexOf(left.name) - WAITS.indexOf(right.name)
  );
}

/** Walks one kind of wait from each window in which events open or close to the next; those between are all alike. */
class Sweep {
  windows = 0;
  stretchCount = 0;
  stretches: Stretch[] = [];
  private next = 0;
  private opened = 0;
  private closed = 0;
  private current: Stretch | undefined;
  private closedBeforeCurrent = 0;
  private shortestKept = 0;
  /** The bundles that have yet to close in this slice of time, by their last window. */
  private readonly open = new FlatQueue<Bundle>();
  /** What has been gathered for the latest window. */
  private readonly marked = { window: 0, opened: 0, closed: 0, unused: 0 };

  /** As in pccx-lab, the last window's length is cut at the end of the run but its cycles are not. */
  constructor(
    private readonly name: Wait,
    private readonly rule: WindowRule,
    private readonly last: { window: number; length: number },
  ) {}

  /** Keeps the stretch that has ended, unless enough longer or earlier ones are known. */
  private keepCurrent(): void {
    const { current, rule } = this;
    if (!current || current.to - current.from <= this.shortestKept) return;
    if (this.stretches.push(current) <= 2 * rule.keep) return;
    this.stretches = this.stretches.sort(longestFirst).slice(0, rule.keep);
    const shortest = this.stretches.at(-1) ?? current;
    this.shortestKept = shortest.to - shortest.from;
  }

  /** Judges the windows from `next` up to `to`, which have `cycles` each. */
  private advance(to: number, cycles: number): void {
    const { rule, last, next: from } = this;
    if (to <= from) return;
    this.next = to;
    if (cycles / ((from === last.window ? last.length : rule.width) * rule.cores) < rule.threshold)
      return;
    if (this.current?.to !== from) {
      this.keepCurrent();
      this.current = { name: this.name, from, to, cycles: 0, events: 0 };
      this.closedBeforeCurrent = this.closed;
      this.stretchCount++;
    }
    this.current.to = to;
    this.current.cycles += cycles * (to - from);
    this.current.events = this.opened - this.closedBeforeCurrent;
    this.windows += to - from;
  }

  private get covering(): number {
    return (this.opened - this.closed) * this.rule.width;
  }

  private judgeMarked(): void {
    const { marked } = this;
    this.advance(marked.window, this.covering);
    this.opened += marked.opened;
    this.advance(marked.window + 1, this.covering - marked.unused);
    this.closed += marked.closed;
    marked.opened = marked.closed = marked.unused = 0;
  }

  /** Windows must come in order. */
  private mark(window: number, opened: number, closed: number, unused: number): void {
    const { marked } = this;
    if (window !== marked.window) this.judgeMarked();
    marked.window = window;
    marked.opened += opened;
    marked.closed += closed;
    marked.unused += unused;
  }

  closeBefore(window: number): void {
    while (this.open.length > 0 && this.open.peekValue()! < window) {
      const { last, events, after } = this.open.pop()!;
      this.mark(last, 0, events, after);
    }
  }

  /** Bundles come in order of their first window. One that leaves its slice comes again in the next. */
  add(bundle: Bundle, slice: WindowRange): void {
    if (bundle.first >= slice.first) {
      this.closeBefore(bundle.first);
      this.mark(bundle.first, bundle.events, 0, bundle.before);
    }
    if (bundle.last <= slice.last) this.open.push(bundle, bundle.last);
  }

  finish(): void {
    this.judgeMarked();
    this.advance(this.last.window, this.covering);
    this.advance(this.last.window + 1, this.covering);
    this.keepCurrent();
  }
}

function addBundles(columns: Float64Array[], sweeps: readonly Sweep[], slice: WindowRange): void {
  const [kinds, firsts, lasts, counts, befores, afters] = columns;
  for (let row = 0; row < kinds!.length; row++) {
    if (kinds![row]! < 0) continue;
    const bundle = {
      first: firsts![row]!,
      last: lasts![row]!,
      events: counts![row]!,
      before: befores![row]!,
      after: afters![row]!,
    };
    sweeps[kinds![row]!]!.add(bundle, slice);
  }
}

/** Windows of `width` cycles from 0 to the end of the run, in which a kind of wait has its share. */
export async function dominatedWindows(trace: Trace, rule: WindowRule): Promise<Dominated> {
  const width = BigInt(rule.width);
  const lastStart = ((trace.length - 1n) / width) * width;
  const last = { window: Number(lastStart / width), length: Number(trace.length - lastStart) };
  const sweeps = WAITS.map((name) => new Sweep(name, rule, last));
  const to = lastStart + width < 2n ** 63n ? lastStart + width : trace.length;
  const slices = await timeSlices(trace, { from: 0n, to }, width, rule.sliceEvents);
  const condition = await takesCoreTime(trace);
  const results = queriedAhead(slices, async ({ events, ...slice }) => {
    const query = bundlesQuery(events, condition, rule.width);
    const batches: Float64Array[][] = [];
    for await (const batch of trace.database.batches(query, slice))
      batches.push(batch.columns.map((_, column) => batch.doubles(column)));
    return batches;
  });
  for await (const [slice, batches] of results) {
    const windows = { first: Number(slice.from / width), last: Number((slice.to - 1n) / width) };
    for (const batch of batches) addBundles(batch, sweeps, windows);
    for (const sweep of sweeps) sweep.closeBefore(Infinity);
  }
  for (const sweep of sweeps) sweep.finish();
  const counts = WAITS.map((name, index) => [name, sweeps[index]!.windows]);
  return {
    windows: Object.fromEntries(counts) as Record<Wait, number>,
    stretchCount: sumOf(sweeps, (sweep) => sweep.stretchCount),
    stretches: sweeps
      .flatMap((sweep) => sweep.stretches)
      .sort(longestFirst)
      .slice(0, rule.keep),
  };
}
