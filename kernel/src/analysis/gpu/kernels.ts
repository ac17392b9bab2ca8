import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { topChart } from '../charts.js';
import { percent, shortName, timeText } from '../phrases.js';
import { gpuAnalyzer, scopeOf } from './gpu-analyzer.js';
import { WHO_KEYS } from './runs.js';
import { timeStatistics } from './sql.js';
import { linkedWork } from './work.js';

export const gpuKernels = gpuAnalyzer({
  id: 'gpu_kernels',
  title: 'Kernels',
  description: 'Kernels by name, ordered by their summed time',
  compare: {
    tables: { kernels: { keys: [...WHO_KEYS, 'kernel'], columns: { total_us: 'lower' } } },
  },

  async run(input) {
    const scope = scopeOf(input);
    const launched = `${await input.shared(linkedWork)} WHERE category = 'kernel'`;
    const all = await input.trace.database.row<{ calls: number; names: number; total_ms: number }>(
      `SELECT count(*) AS calls, count(DISTINCT name) AS names, sum(duration) / 1e6 AS total_ms FROM ${launched}`,
    );
    if (all.calls === 0) return unavailable('the GPUs only copy and fill memory');
    const byName = (keys: string): string => `
      SELECT ${keys}, kind, ${timeStatistics('duration', keys)}, name AS kernel
      FROM (SELECT *, 0 AS whole FROM ${launched})
      GROUP BY ${keys}, kind, name ORDER BY total_us DESC, ${keys}, name`;
    const kernels = await input.table(byName(scope));
    const { rows: top } = await input.table(byName('whole'));
    const first = top[0]!;
    const computing = top.find(({ kind }) => kind === 'computation');
    const describe = (row: DataRow): string =>
      `${shortName(row.kernel)} (${percent((row.percent as number) / 100 || 0)}, ${count(row.calls as number, 'call')})`;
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
          'kernel',
          { field: 'total_us', title: 'Microseconds' },
          { field: 'kind', title: null },
        ),
      ],
    };
  },
});
