import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { chart } from '../charts.js';
import { figure, percent, shortName, timeText } from '../phrases.js';
import { gpuAnalyzer, scopeOf } from './gpu-analyzer.js';
import { timeStatistics } from './sql.js';
import { linkedWork } from './work.js';

const DEFAULT_SHORT_US = 10;
const BINS = 100;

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
      `SELECT ${scope}, coalesce(op, hlo_op, launch) AS owner, ${timeStatistics('duration', scope)}, name AS kernel
       FROM ${launched} AND duration < $limit
       GROUP BY ${scope}, owner, name ORDER BY calls DESC, ${scope}, owner, name`,
      limit,
    );
    const { owner, kernel } = kernels.rows[0]!;
    return {
      summary:
        `${figure(all.short_kernels)} of ${count(all.kernels, 'kernel')} (${percent(all.short_kernels / all.kernels)}) take under ${figure(thresholdUs)} µs, ` +
        `${timeText(all.short_ms)} in all. The most frequent is ${shortName(kernel)}${owner ? `, from ${shortName(owner)}` : ''}.`,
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
