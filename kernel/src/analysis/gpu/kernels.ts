import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { chart } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { gpuAnalyzer, scopeOf, timeText } from './gpu-analyzer.js';
import { shortName, topChart } from './names.js';
import { WHO_KEYS } from './runs.js';
import { linkedWork } from './work.js';

const DEFAULT_SHORT_US = 10;
const BINS = 100;

/** Statistics of `column`, which is in nanoseconds, with each row's share of its `scope`. */
export function timeStatistics(column: string, scope: string): string {
  return `count(*) AS calls, sum(${column}) / 1e3 AS total_us,
    100 * sum(${column}) / sum(sum(${column})) OVER (PARTITION BY ${scope}) AS percent,
    sum(${column}) / 1e3 / count(*) AS mean_us, min(${column}) / 1e3 AS min_us, max(${column}) / 1e3 AS max_us`;
}

export const gpuKernels = gpuAnalyzer({
  id: 'gpu_kernels',
  title: 'Kernels',
  description: 'Kernels by name, ordered by their summed time',
  compare: { tables: { kernels: { keys: [...WHO_KEYS, 'name'], columns: { total_us: 'lower' } } } },

  async run(input) {
    const scope = scopeOf(input);
    const launched = `${await input.shared(linkedWork)} WHERE category = 'kernel'`;
    const all = await input.trace.database.row<{ calls: number; names: number; total_ms: number }>(
      `SELECT count(*) AS calls, count(DISTINCT name) AS names, sum(duration) / 1e6 AS total_ms FROM ${launched}`,
    );
    if (all.calls === 0) return unavailable('the GPUs only copy and fill memory');
    const byName = (keys: string): string => `
      SELECT ${keys}, kind, ${timeStatistics('duration', keys)}, name
      FROM (SELECT *, 0 AS whole FROM ${launched})
      GROUP BY ${keys}, kind, name ORDER BY total_us DESC, ${keys}, name`;
    const kernels = await input.table(byName(scope));
    const { rows: top } = await input.table(byName('whole'));
    const first = top[0]!;
    const computing = top.find(({ kind }) => kind === 'computation');
    const describe = (row: DataRow): string =>
      `${shortName(row.name)} (${percent((row.percent as number) / 100 || 0)}, ${count(row.calls as number, 'call')})`;
    return {
      summary:
        `${timeText(all.total_ms)} in ${count(all.calls, 'call')} of ${count(all.names, 'kernel')}. The largest is ${describe(first)}` +
        (computing && computing !== first
          ? `; of those that compute, ${describe(computing)}.`
          : '.'),
      metrics: all,
      tables: { kernels },
      charts: [
        topChart(
          'Kernels with the most time',
          top,
          'name',
          { field: 'total_us', title: 'Microseconds' },
          { field: 'kind', title: null },
        ),
      ],
    };
  },
});

export const shortKernels = gpuAnalyzer({
  id: 'short_kernels',
  title: 'Short kernels',
  description: 'Kernels so short that fusing them, or replaying them as a graph, may pay',

  async run(input) {
    const scope = scopeOf(input);
    const thresholdUs = input.config.short_kernels?.threshold_us ?? DEFAULT_SHORT_US;
    const limit = { limit: Math.round(thresholdUs * 1000) };
    const launched = `${await input.shared(linkedWork)} WHERE category = 'kernel'`;
    const all = await input.trace.database.row<
      Record<'kernels' | 'short_kernels' | 'short_ms' | 'kernel_ms', number>
    >(
      `SELECT count(*) AS kernels, count(*) FILTER (duration < $limit) AS short_kernels,
         coalesce(sum(duration) FILTER (duration < $limit), 0) / 1e6 AS short_ms, sum(duration) / 1e6 AS kernel_ms
       FROM ${launched}`,
      limit,
    );
    if (all.kernels === 0) return unavailable('the GPUs only copy and fill memory');
    const metrics = { threshold_us: thresholdUs, ...all };
    if (all.short_kernels === 0)
      return { summary: `No kernel takes under ${figure(thresholdUs)} µs.`, metrics };
    const histogram = await input.trace.database.rows<DataRow>(
      `SELECT bin * $limit / ${BINS * 1000} AS from_us, (bin + 1) * $limit / ${BINS * 1000} AS to_us,
         coalesce(kernels, 0) AS kernels
       FROM range(${BINS}) AS bins(bin) LEFT JOIN (
         SELECT duration * ${BINS} // $limit AS bin, count(*) AS kernels
         FROM ${launched} AND duration < $limit GROUP BY 1) USING (bin) ORDER BY bin`,
      limit,
    );
    const kernels = await input.table(
      `SELECT ${scope}, coalesce(op, hlo_op, launch) AS owner, ${timeStatistics('duration', scope)}, name
       FROM ${launched} AND duration < $limit
       GROUP BY ${scope}, owner, name ORDER BY calls DESC, ${scope}, owner, name`,
      limit,
    );
    const { owner, name } = kernels.rows[0]!;
    return {
      summary:
        `${figure(all.short_kernels)} of ${count(all.kernels, 'kernel')} (${percent(all.short_kernels / all.kernels)}) take under ${figure(thresholdUs)} µs, ` +
        `${timeText(all.short_ms)} in all. The most frequent is ${shortName(name)}${owner ? `, from ${shortName(owner)}` : ''}.`,
      metrics,
      tables: { kernels, histogram },
      charts: [
        chart('Short kernels by duration', histogram, {
          mark: { type: 'bar', tooltip: true, binSpacing: 0 },
          encoding: {
            x: { field: 'from_us', type: 'quantitative', bin: 'binned', title: 'Microseconds' },
            x2: { field: 'to_us' },
            y: { field: 'kernels', type: 'quantitative', title: 'Kernels' },
          },
        }),
      ],
    };
  },
});
