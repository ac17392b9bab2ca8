import type { DataRow } from '../../../../schemas/finding.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { barChart } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { CHARTED_LANES, gpuAnalyzer, timeText } from './gpu-analyzer.js';
import { earlier } from './intervals.js';
import { shortName } from './names.js';
import { laneLabels, WHO, WHO_KEYS } from './runs.js';
import { linkedWork } from './work.js';

const DEFAULT_KERNEL_GAP_US = 30;
const MAX_LISTED_LENGTH = 20;
const CAUSES = {
  host: 'waiting on the host',
  kernel: 'waiting on another kernel',
  other: 'other waits',
  unknown: 'before work whose launch is not in the trace',
};

/** Each GPU event with the gap before it among the events of the same `keys`, and the gap's cause. */
function gapsOf(work: string, keys: string): string {
  return `(
    SELECT *, greatest(0, start - free_since) AS gap,
      CASE WHEN launch_start IS NULL THEN 'unknown' WHEN launch_start > free_since THEN 'host'
        WHEN gap < $kernel_gap THEN 'kernel' ELSE 'other' END AS cause
    FROM (SELECT *, max(stop) OVER ${earlier(keys)} AS free_since FROM ${work}))`;
}

const BY_CAUSE = [
  'sum(gap) / 1e6 AS idle_ms',
  ...Object.keys(CAUSES).map(
    (cause) => `coalesce(sum(gap) FILTER (cause = '${cause}'), 0) / 1e6 AS ${cause}_ms`,
  ),
].join(', ');

export const gpuIdle = gpuAnalyzer({
  id: 'gpu_idle',
  title: 'Idle time by cause',
  description: 'Whether a GPU stood waiting on the host, on another kernel or on something else',

  async run(input) {
    const work = await input.shared(linkedWork);
    const gapUs = input.config.gpu_idle?.kernel_gap_us ?? DEFAULT_KERNEL_GAP_US;
    const parameters = { kernel_gap: gapUs * 1000 };
    const gaps = gapsOf(work, 'part, device');
    const devices = await input.trace.database.rows<DataRow>(
      `SELECT ${WHO}, device, ${BY_CAUSE} FROM ${gaps} GROUP BY ALL ORDER BY ALL`,
      parameters,
    );
    const streams = await input.table(
      `SELECT ${WHO}, track AS stream, ${BY_CAUSE} FROM ${gapsOf(work, 'part, track')}
       GROUP BY ALL ORDER BY ALL`,
      parameters,
    );
    const longest = await input.trace.database.rows<DataRow>(
      `SELECT part, ${WHO}, device, gap / 1e3 AS gap_us, cause, free_since AS start, start AS stop,
         op AS next_op, name AS next_kernel
       FROM ${gaps} AS gaps WHERE gap > 0 ORDER BY gap DESC, part, id LIMIT ${MAX_LISTED_LENGTH}`,
      parameters,
    );
    const mean = (column: string): number =>
      sumOf(devices, (row) => row[`${column}_ms`] as number) / devices.length;
    const causes = Object.entries(CAUSES)
      .filter(([cause]) => mean(cause) > 0)
      .sort(([left], [right]) => mean(right) - mean(left))
      .map(([cause, text]) => `${percent(mean(cause) / mean('idle'))} ${text}`);
    const [worst] = longest;
    const label = laneLabels(devices);
    const bars = devices
      .slice(0, CHARTED_LANES)
      .flatMap((row) =>
        Object.keys(CAUSES).map((cause) => ({ lane: label(row), cause, ms: row[`${cause}_ms`]! })),
      );
    return {
      summary: worst
        ? `${timeText(mean('idle'))} idle${devices.length > 1 ? ' a GPU' : ''}: ${causes.join(', ')}. ` +
          `The longest gap is ${timeText((worst.gap_us as number) / 1000)} on rank ${worst.rank}, before ${shortName(worst.next_op ?? worst.next_kernel)}.`
        : 'No GPU is idle between its first and last event.',
      metrics: Object.fromEntries(
        ['idle', ...Object.keys(CAUSES)].map((key) => [`${key}_ms`, mean(key)]),
      ),
      tables: { devices, streams, longest_gaps: longest },
      charts: [
        barChart(
          'Idle time by cause',
          bars,
          { field: 'lane', title: null },
          { field: 'ms', title: 'Milliseconds' },
          { field: 'cause', title: 'Waiting on' },
        ),
      ],
      range: worst && {
        start: worst.start as number,
        stop: worst.stop as number,
        part: worst.part as number,
      },
    };
  },
});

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
