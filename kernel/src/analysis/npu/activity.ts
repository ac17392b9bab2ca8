import { timeSlices } from '../../trace/slices.js';
import type { Trace } from '../../trace/trace.js';
import type { AnalysisInput } from '../analyzer.js';
import { DMA } from './scans.js';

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

/** Spans with the same kind, first window and last window. */
interface Bundle {
  kind: string;
  first: number;
  last: number;
  spans: number;
  /** Their cycles in the first window before they start, and in the last after they stop. */
  before: number;
  after: number;
}

/** One pass, however many windows a span crosses. `spans` has `kind`, `start` and `stop`. */
function bundlesOf(spans: string): string {
  return `
    SELECT kind, start // $width AS first, (stop - 1) // $width AS last, count(*) AS spans,
      (sum(start) - count(*)::HUGEINT * first * $width)::DOUBLE AS before,
      (count(*)::HUGEINT * (last + 1) * $width - sum(stop))::DOUBLE AS after
    FROM ${spans} WHERE stop > start GROUP BY kind, first, last`;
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

/** Summed cycles in each window: of MAC events, and of DMA events. */
export async function activity({ trace }: AnalysisInput): Promise<Record<'mac' | 'dma', number[]>> {
  const bundles = await trace.database.rows<Bundle>(
    bundlesOf(
      `(SELECT category AS kind, start, stop FROM events WHERE core IS NOT NULL AND kind IN ('mac', 'dma'))`,
    ),
    { width: extentOf(trace).width },
  );
  const windows = windowsOf(trace);
  const of = (category: string): number[] =>
    cyclesByWindow(
      bundles.filter(({ kind }) => kind === category),
      windows,
    );
  return { mac: of('mac'), dma: of('dma') };
}

/**
 * The union of the transfers in a slice, as spans that do not overlap. Spans of at least 2^k cycles
 * that start in the same block of 2^k all overlap, so a hash aggregate joins them before the sort.
 */
const BUS_SPANS = `(
  WITH clipped AS (
    SELECT greatest(start, $from) AS start, least(stop, $to) AS stop FROM events
    WHERE name IN ${DMA} AND core IS NOT NULL AND start < $to AND stop > $from AND stop > start
  ), joined AS (
    SELECT min(start) AS start, max(stop) AS stop
    FROM (SELECT *, trunc(log2(stop - start) - 1e-9)::BIGINT AS k FROM clipped)
    GROUP BY k, start >> k
  )
  SELECT 'bus' AS kind, stop, greatest(start, max(stop) OVER (
    ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) AS start
  FROM joined)`;

/** Cycles in each window in which any core transfers, however many queue for the bus. */
export async function busActivity(
  { trace }: AnalysisInput,
  sliceEvents?: number,
): Promise<number[]> {
  const { width, end } = extentOf(trace);
  const bundles: Bundle[] = [];
  for (const slice of await timeSlices(trace, { from: 0n, to: end }, 1n, sliceEvents)) {
    bundles.push(...(await trace.database.rows<Bundle>(bundlesOf(BUS_SPANS), { width, ...slice })));
  }
  return cyclesByWindow(bundles, windowsOf(trace));
}
