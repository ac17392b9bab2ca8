import type { DataRow } from '../../../../schemas/finding.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { lineChart } from '../charts.js';
import { figure, timeText } from '../phrases.js';
import { quantile, ratio } from '../statistics.js';
import { executorchAnalyzer, type Profile } from './profiles.js';

/** Tukey's fences: a run this many interquartile ranges outside the middle half is an outlier. */
const FENCE = 1.5;
const CHARTED_RUNS = 2000;

function statisticsOf({ latencies, meanMs }: Profile): DataRow {
  // A file of averages tells the mean and nothing of the spread.
  if (latencies[0]?.run === null) return { runs: null, median_ms: null, mean_ms: meanMs };
  const values = latencies.map(({ latency_ms }) => latency_ms);
  const [least, lower, median, upper, most] = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    quantile(values, share),
  ) as [number, number, number, number, number];
  const squares = sumOf(values, (value) => (value - meanMs!) ** 2);
  const reach = FENCE * (upper - lower);
  return {
    runs: values.length,
    median_ms: median,
    mean_ms: meanMs,
    min_ms: least,
    max_ms: most,
    stddev_ms: values.length > 1 ? Math.sqrt(squares / (values.length - 1)) : null,
    mad_ms: quantile(
      values.map((value) => Math.abs(value - median)),
      0.5,
    ),
    p95_ms: quantile(values, 0.95),
    outliers: values.filter((value) => value < lower - reach || value > upper + reach).length,
  };
}

function typical(row: DataRow): number {
  return (row.median_ms ?? row.mean_ms) as number;
}

function describe(row: DataRow): string {
  if (row.runs === null) return `mean ${timeText(typical(row))}`;
  const range = `${timeText(row.min_ms as number)} to ${timeText(row.max_ms as number)}`;
  const outliers = row.outliers ? `, ${count(row.outliers as number, 'outlier')}` : '';
  return `median ${timeText(typical(row))} over ${count(row.runs as number, 'run')} (${range}${outliers})`;
}

export const executorchLatency = executorchAnalyzer({
  id: 'executorch_latency',
  title: 'Inference latency',
  description:
    'Statistics of `Method::execute` over the runs, and the speed-up between experiments',
  compare: { metrics: { median_ms: 'lower' } },

  run(all, { trace }) {
    const profiles = all.filter(({ meanMs }) => meanMs !== null);
    if (profiles.length === 0) return unavailable('the profile has no Method::execute rows');
    const statistics = profiles.map(statisticsOf);
    const configs = profiles.map(({ config }, index): DataRow => {
      const row = statistics[index]!;
      return { config, ...row, speedup: ratio(typical(statistics[0]!), typical(row)) };
    });
    const [base, ...others] = configs as [DataRow, ...DataRow[]];
    const [best] = others.sort((left, right) => typical(left) - typical(right));
    const runs = profiles.flatMap(({ config, latencies }) =>
      latencies.filter(({ run }) => run !== null).map((row) => ({ config, ...row })),
    );
    const metadata = trace.parts.flatMap(({ source, attributes, format }) =>
      Object.entries(format === 'etdump-manifest' ? (attributes.metadata as DataRow) : {}).map(
        ([key, value]) => ({ source, key, value }),
      ),
    );
    const chart = lineChart(
      'Latency by run',
      runs.slice(0, CHARTED_RUNS),
      { field: 'run', title: 'Run', axis: { tickMinStep: 1 } },
      { field: 'latency_ms', title: 'Milliseconds' },
      best && { field: 'config', title: null },
    );
    return {
      summary: best
        ? `Speed-up of ${best.config} over ${base.config}: ${figure(best.speedup as number)}×, with ${describe(best)} against ${describe(base)}.`
        : `Latency: ${describe(base)}.`,
      metrics: best ?? statistics[0],
      tables: { ...(best && { configs }), runs, metadata },
      charts: runs.length > 0 ? [chart] : [],
    };
  },
});
