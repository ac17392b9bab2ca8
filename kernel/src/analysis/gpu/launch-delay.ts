import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { barChart } from '../charts.js';
import { figure, percent, timeText } from '../phrases.js';
import { gpuAnalyzer } from './gpu-analyzer.js';
import { WHO, WHO_KEYS } from './runs.js';
import { linkedWork } from './work.js';

const DELAY_STATISTICS = `count(*) AS launches, median(delay) / 1e3 AS median_delay_us,
  quantile_disc(delay, 0.99) / 1e3 AS p99_delay_us, max(delay) / 1e3 AS max_delay_us,
  median(call) / 1e3 AS median_call_us, count(*) FILTER (gpu_time < call) AS shorter_than_call`;

export const launchDelay = gpuAnalyzer({
  id: 'launch_delay',
  title: 'Launch delay',
  description: 'The time from the end of a launch call to the start of its work on the GPU',
  compare: { tables: { ranks: { keys: WHO_KEYS, columns: { median_call_us: 'lower' } } } },

  async run(input) {
    const { database } = input.trace;
    // A graph is one launch, whose delay is that of its first kernel.
    const launches = `(
      SELECT part, launch_id, ${WHO}, greatest(0, min(start) - min(launch_stop)) AS delay,
        min(launch_stop - launch_start) AS call, sum(duration) AS gpu_time
      FROM ${await input.shared(linkedWork)} WHERE launch IS NOT NULL GROUP BY ALL)`;
    const all = await database.row<Record<string, number>>(
      `SELECT ${DELAY_STATISTICS} FROM ${launches}`,
    );
    if (!all.launches) return unavailable('the trace holds no launch calls of its GPU work');
    const ranks = await input.table(
      `SELECT ${WHO}, ${DELAY_STATISTICS} FROM ${launches} GROUP BY ALL ORDER BY ALL`,
    );
    const histogram = await database.rows<DataRow>(`
      SELECT 10 ** greatest(0, floor(log10(greatest(delay, 1) / 1e3)) + 1) AS below_us, count(*) AS launches
      FROM ${launches} GROUP BY ALL ORDER BY ALL`);
    const micros = (key: string): string => timeText(all[key]! / 1000);
    return {
      summary:
        `Work starts a median of ${micros('median_delay_us')} after its launch call returns (P99 ${micros('p99_delay_us')}; ` +
        `a long delay means that the host is ahead). ${percent(all.shorter_than_call! / all.launches)} of ` +
        `${count(all.launches, 'launch', 'launches')} take the host longer than the GPU.`,
      metrics: all,
      tables: { ranks, histogram },
      charts: [
        barChart(
          'Launches by delay',
          histogram.map((row) => ({ ...row, delay: `under ${figure(row.below_us as number)} µs` })),
          { field: 'delay', title: null },
          { field: 'launches', title: 'Launches' },
        ),
      ],
    };
  },
});
