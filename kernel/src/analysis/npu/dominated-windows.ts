import { timeSlices } from '../../trace/slices.js';
import type { Trace } from '../../trace/trace.js';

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

/**
 * The cost follows events, not windows: an event marks only its first and last window. For each
 * marked window this gives the events that open and close in it, and the cycles they leave unused.
 * The waits are picked by exclusion, which costs much less than a list of names.
 */
function marksQuery(events: string, width: number): string {
  const shift = Math.round(Math.log2(width));
  const [window, offset] =
    2 ** shift === width ? [`>> ${shift}`, `& ${width - 1}`] : [`// ${width}`, `% ${width}`];
  return `
    WITH bundles AS MATERIALIZED (
      SELECT name, start ${window} AS first, (stop - 1) ${window} AS last, count(*)::DOUBLE AS events,
        sum((start ${offset})::DOUBLE) AS before, count(*)::DOUBLE * ${width - 1} - sum(((stop - 1) ${offset})::DOUBLE) AS after
      FROM ${events}
      WHERE name != 'MAC_COMPUTE' AND category != 'other' AND core IS NOT NULL AND duration > 0
        AND start < $to AND stop > $from
      GROUP BY name, first, last)
    SELECT name, mark::DOUBLE, sum(opened), sum(closed), sum(unused)
    FROM (
      SELECT name, first AS mark, events AS opened, 0 AS closed, before AS unused
      FROM bundles WHERE first >= $from ${window}
      UNION ALL
      SELECT name, last, 0, events, after FROM bundles WHERE last <= ($to - 1) ${window})
    GROUP BY name, mark ORDER BY mark`;
}

function longestFirst(left: Stretch, right: Stretch): number {
  return (
    right.to - right.from - (left.to - left.from) ||
    left.from - right.from ||
    WAITS.indexOf(left.name) - WAITS.indexOf(right.name)
  );
}

/** Walks the marks of one kind of wait. The windows between two marks are all alike. */
class Sweep {
  windows = 0;
  stretchCount = 0;
  stretches: Stretch[] = [];
  private next = 0;
  private opened = 0;
  private closed = 0;
  private current: Stretch | undefined;
  private closedBeforeCurrent = 0;

  /** As in pccx-lab, the last window's length is cut at the end of the run but its cycles are not. */
  constructor(
    private readonly name: Wait,
    private readonly rule: WindowRule,
    private readonly last: { window: number; length: number },
  ) {}

  /** Judges the windows from `next` up to `to`, which have `cycles` each. */
  private advance(to: number, cycles: number): void {
    const { rule, last, next: from } = this;
    if (to <= from) return;
    this.next = to;
    if (cycles / ((from === last.window ? last.length : rule.width) * rule.cores) < rule.threshold)
      return;
    if (this.current?.to !== from) {
      if (this.stretches.length > 2 * rule.keep)
        this.stretches = this.stretches.sort(longestFirst).slice(0, rule.keep);
      this.current = { name: this.name, from, to, cycles: 0, events: 0 };
      this.closedBeforeCurrent = this.closed;
      this.stretches.push(this.current);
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

  mark(window: number, opened: number, closed: number, unused: number): void {
    this.advance(window, this.covering);
    this.opened += opened;
    this.advance(window + 1, this.covering - unused);
    this.closed += closed;
  }

  finish(): void {
    this.advance(this.last.window, this.covering);
    this.advance(this.last.window + 1, this.covering);
  }
}

/** Windows of `width` cycles from 0 to the end of the run, in which a kind of wait has its share. */
export async function dominatedWindows(trace: Trace, rule: WindowRule): Promise<Dominated> {
  const width = BigInt(rule.width);
  const lastStart = ((trace.length - 1n) / width) * width;
  const last = { window: Number(lastStart / width), length: Number(trace.length - lastStart) };
  const sweeps = new Map(WAITS.map((name) => [name, new Sweep(name, rule, last)]));
  const to = lastStart + width < 2n ** 63n ? lastStart + width : trace.length;
  for (const { events, ...slice } of await timeSlices(
    trace,
    { from: 0n, to },
    width,
    rule.sliceEvents,
  )) {
    for await (const batch of trace.database.batches(marksQuery(events, rule.width), slice)) {
      const [names, marks, opened, closed, unused] = batch.values() as [
        Wait[],
        number[],
        number[],
        number[],
        number[],
      ];
      names.forEach((name, row) =>
        sweeps.get(name)?.mark(marks[row]!, opened[row]!, closed[row]!, unused[row]!),
      );
    }
  }
  const all = [...sweeps.values()];
  for (const sweep of all) sweep.finish();
  return {
    windows: Object.fromEntries(WAITS.map((name) => [name, sweeps.get(name)!.windows])) as Record<
      Wait,
      number
    >,
    stretchCount: all.reduce((sum, sweep) => sum + sweep.stretchCount, 0),
    stretches: all
      .flatMap((sweep) => sweep.stretches)
      .sort(longestFirst)
      .slice(0, rule.keep),
  };
}
