import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { formatBytes } from '../../io/sizes.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { type AnalysisInput, type Analyzer, unavailable } from '../analyzer.js';
import { lineChart } from '../charts.js';
import { matchedCalls, rankCalls } from '../gpu/collective-calls.js';
import { membersOf } from '../gpu/runs.js';
import { linkedWork } from '../gpu/work.js';
import { figure, percent } from '../phrases.js';
import { type Curve, curvesOf, fit, leads, timeAt } from './curves.js';
import { valuesOf } from '../statistics.js';

const SUMMARISED_CURVES = 2;
/** A run's collectives that take this many times the benchmark's time are a warning. */
const MUCH_SLOWER = 2;

type Own = Record<'bytes' | 'group_size' | 'calls', number> & {
  origin: string;
  operation: string;
  time_us: number | null;
};

/** The collectives of the profiles and HLO dumps that lie beside the benchmarks. */
async function ownCollectives(input: AnalysisInput): Promise<Own[]> {
  const { trace } = input;
  const members = membersOf(trace);
  const queries = [
    members.length > 0 &&
      `SELECT 'profile' AS origin, operation, bytes::DOUBLE AS bytes, group_size, count(*) AS calls,
         median(latency) / 1e3 AS time_us
       FROM ${matchedCalls(rankCalls(await input.shared(linkedWork), members))} GROUP BY ALL`,
    trace.tables.includes('hlo_collectives') &&
      `SELECT 'hlo' AS origin, operation, bytes, group_size, max(calls) AS calls, NULL AS time_us
       FROM (SELECT part, operation, bytes, group_size, sum(calls) AS calls FROM hlo_collectives GROUP BY ALL)
       GROUP BY ALL`,
  ].filter((query) => query !== false);
  if (queries.length === 0) return [];
  return trace.database.rows<Own>(
    `FROM (${queries.join(' UNION ALL ')}) WHERE bytes > 0 ORDER BY ALL`,
  );
}

/** Each beside the fastest benchmark of the same operation on as many ranks. */
function againstCurves(
  own: readonly Own[],
  curves: readonly Curve[],
): (Own & { curve: string; benchmark_us: number })[] {
  return own.flatMap((row) =>
    curves
      .filter(({ operation, ranks }) => operation === row.operation && ranks === row.group_size)
      .map(({ name, points }) => ({
        ...row,
        curve: name,
        benchmark_us: timeAt(points, row.bytes) ?? NaN,
      }))
      .filter(({ benchmark_us }) => benchmark_us > 0)
      .sort((left, right) => left.benchmark_us - right.benchmark_us)
      .slice(0, 1),
  );
}

function timeChart(curves: readonly Curve[], own: readonly Own[]): Chart {
  const rows: DataRow[] = [
    ...curves.flatMap(({ name, points }) => points.map((point) => ({ ...point, curve: name }))),
    ...own.map(({ bytes, time_us, operation }) => ({
      bytes,
      time_us,
      curve: `the run's ${operation}`,
    })),
  ];
  return lineChart(
    'Time by message size',
    rows,
    {
      field: 'bytes',
      title: 'Bytes',
      scale: { type: 'log' },
      axis: { format: '~s', tickCount: 5 },
    },
    { field: 'time_us', title: 'Microseconds', scale: { type: 'log' }, axis: { tickCount: 4 } },
    { field: 'curve', title: null },
  );
}

export const collectiveBenchmark: Analyzer = {
  id: 'collective_benchmark',
  title: 'Collective benchmarks',
  description:
    "Latency and bandwidth of benchmarks, their crossovers, and a run's collectives against them",
  basis: 'measured',
  needs: 'the output of nccl-tests or a benchmark like it',
  appliesTo: (trace) => trace.tables.includes('benchmark_sizes'),
  compare: {
    metrics: { peak_busbw_gbps: 'higher' },
    tables: { sizes: { keys: ['operation', 'ranks', 'bytes'], columns: { time_us: 'lower' } } },
  },

  async run(input) {
    const curves = await curvesOf(input.trace);
    const failed = input.trace.parts.find(({ attributes }) => attributes.failure !== undefined);
    const failure = failed && `${failed.source} failed: "${failed.attributes.failure as string}".`;
    if (curves.length === 0)
      return failure
        ? { severity: 'error', summary: failure }
        : unavailable('the benchmark printed no rows');
    const alone = curves.find(({ ranks }) => ranks === 1);
    const fits = curves.map(({ name, operation, ranks, points, rows }) => {
      const line = fit(points);
      return {
        curve: name,
        operation,
        ranks,
        latency_us: line?.latency_us ?? null,
        bandwidth_gbps: line?.bandwidth_gbps ?? null,
        worst_error_percent: line ? line.worst_error * 100 : null,
        peak_busbw_gbps: valuesOf(rows, 'busbw_gbps').sort((a, b) => b - a)[0] ?? null,
      };
    });
    const pairs = curves.flatMap((one, index) =>
      curves
        .slice(index + 1)
        .filter(
          ({ operation, ranks }) =>
            operation !== null && operation === one.operation && ranks === one.ranks,
        )
        .map((other) => leads(one, other).map((lead) => ({ operation: one.operation, ...lead }))),
    );
    const own = await ownCollectives(input);
    const compared = againstCurves(own, curves);
    const timed = compared.filter(({ time_us }) => time_us);
    const slowdown =
      sumOf(timed, ({ calls, time_us }) => calls * time_us!) /
      sumOf(timed, ({ calls, benchmark_us }) => calls * benchmark_us);
    const wrong = curves.flatMap(({ rows }) => rows).filter((row) => row.wrong).length;
    const crossover = pairs.find((pair) => pair.length > 1)?.at(-1);
    const [leader] = pairs.flat();

    const sentences = [
      failure,
      alone &&
        `${alone.name} ran on one rank, and so measures no link. Check that it was built with MPI.`,
      wrong > 0 && `${count(wrong, 'size')} gave wrong results.`,
      ...fits
        .slice(0, SUMMARISED_CURVES)
        .map(({ curve, latency_us, bandwidth_gbps, peak_busbw_gbps }) => {
          const figures = [
            latency_us !== null && `${figure(latency_us)} µs`,
            bandwidth_gbps !== null && `${figure(bandwidth_gbps)} GB/s fitted`,
            peak_busbw_gbps !== null && `bus bandwidth up to ${figure(peak_busbw_gbps)} GB/s`,
          ];
          return `${curve}: ${figures.filter(Boolean).join(', ') || 'too few sizes to fit'}.`;
        }),
      crossover
        ? `${crossover.faster} overtakes ${crossover.slower} at ${formatBytes(crossover.from_bytes)}.`
        : leader && `${leader.faster} is never behind ${leader.slower}.`,
      timed.length > 0 &&
        `The run's collectives reach ${percent(1 / slowdown)} of the benchmark's speed.`,
      own.length > 0 &&
        compared.length === 0 &&
        "No benchmark has the operation, ranks and size of the run's collectives.",
    ];
    return {
      severity:
        wrong > 0 || failure ? 'error' : alone || slowdown > MUCH_SLOWER ? 'warning' : 'info',
      summary: sentences.filter(Boolean).join(' '),
      metrics: {
        curves: curves.length,
        ...(fits.length === 1 && {
          latency_us: fits[0]!.latency_us,
          bandwidth_gbps: fits[0]!.bandwidth_gbps,
        }),
        peak_busbw_gbps: valuesOf(fits, 'peak_busbw_gbps').sort((a, b) => b - a)[0],
        run_slowdown: slowdown,
      },
      tables: {
        fits,
        crossovers: pairs.flat(),
        run: compared.map((row) => ({
          ...row,
          slowdown: row.time_us && row.time_us / row.benchmark_us,
        })),
        sizes: curves.flatMap(({ name, operation, rows }) =>
          rows.map(({ ranks, bytes, time_us, algbw_gbps, busbw_gbps, wrong }) => ({
            curve: name,
            operation,
            ranks,
            bytes,
            time_us,
            algbw_gbps,
            busbw_gbps,
            wrong,
          })),
        ),
      },
      charts: [timeChart(curves, timed)],
    };
  },
};
