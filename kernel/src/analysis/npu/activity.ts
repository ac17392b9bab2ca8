import { queriedAhead, timeSlices } from '../../trace/slices.js';
import type { Trace } from '../../trace/trace.js';
import type { AnalysisInput } from '../analyzer.js';
import { takesCoreTime } from './scans.js';

export const WINDOWS = 128;

/** Equal windows over the run, events past its stated end included. The last may be shorter. */
export interface Windows {
  width: number;
  count: number;
  end: number;
}

function extentOf(trace: Trace): { width: bigint; end: bigint } {
  const stop = trace.extent?.stop ?? 0n;
  const end = stop > trace.length ? stop : trace.length;
  return { width: (end + BigInt(WINDOWS - 1)) / BigInt(WINDOWS) || 1n, end };
}

export function windowsOf(trace: Trace): Windows {
  const { width, end } = extentOf(trace);
  return { width: Number(width), count: Number((end + width - 1n) / width), end: Number(end) };
}

/** Spans with the same first and last window. */
interface Bundle {
  first: number;
  last: number;
  spans: number;
  /** Their cycles in the first window before they start, and in the last after they stop. */
  before: number;
  after: number;
}

/** One pass, however many windows a span crosses. `spans` has `start` and `stop`. */
function bundlesOf(spans: string): string {
  return `
    SELECT start // $width AS first, (stop - 1) // $width AS last, count(*) AS spans,
      (sum(start) - count(*)::HUGEINT * first * $width)::DOUBLE AS before,
      (count(*)::HUGEINT * (last + 1) * $width - sum(stop))::DOUBLE AS after
    FROM ${spans} WHERE stop > start GROUP BY first, last`;
}

function cyclesByWindow(bundles: readonly Bundle[], { width, count }: Windows): number[] {
  const cycles = new Array<number>(count).fill(0);
  for (const { first, last, spans, before, after } of bundles) {
    for (let window = first; window <= last; window++) cycles[window]! += spans * width;
    cycles[first]! -= before;
    cycles[last]! -= after;
  }
  return cycles;
}

async function activityOf(trace: Trace, category: 'mac' | 'dma'): Promise<number[]> {
  const spans = `(FROM events WHERE category = '${category}' AND core IS NOT NULL)`;
  const bundles = await trace.database.rows<Bundle>(bundlesOf(spans), {
    width: extentOf(trace).width,
  });
  return cyclesByWindow(bundles, windowsOf(trace));
}

/** The summed cycles of MAC events in each window. */
export function macActivity({ trace }: AnalysisInput): Promise<number[]> {
  return activityOf(trace, 'mac');
}

/** The summed cycles of reads and writes in each window. */
export function dmaActivity({ trace }: AnalysisInput): Promise<number[]> {
  return activityOf(trace, 'dma');
}

/**
 * The union of the transfers in a slice, as spans that do not overlap. Spans of at least 2^k cycles
 * that start in the same block of 2^k all overlap, so a hash aggregate joins them before the sort.
 */
function busSpans(events: string, condition: string): string {
  return `(
  WITH transfers AS (
    SELECT start, stop, trunc(log2(stop - start) - 1e-9)::BIGINT AS k FROM ${events}
    WHERE category = 'dma' AND ${condition} AND start < $to AND stop > $from
  ), joined AS (
    SELECT greatest(min(start), $from) AS start, least(max(stop), $to) AS stop
    FROM transfers GROUP BY k, transfers.start >> k
  )
  SELECT stop, greatest(start, max(stop) OVER (
    ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) AS start
  FROM joined)`;
}

/** Cycles in each window in which any core transfers, however many queue for the bus. */
export async function busActivity(
  { trace }: AnalysisInput,
  sliceEvents?: number,
): Promise<number[]> {
  const { width, end } = extentOf(trace);
  const slices = await timeSlices(trace, { from: 0n, to: end }, 1n, sliceEvents);
  const condition = await takesCoreTime(trace);
  const results = queriedAhead(slices, ({ events, ...slice }) =>
    trace.database.rows<Bundle>(bundlesOf(busSpans(events, condition)), { width, ...slice }),
  );
  const bundles: Bundle[] = [];
  for await (const [, found] of results) bundles.push(...found);
  return cyclesByWindow(bundles, windowsOf(trace));
}
