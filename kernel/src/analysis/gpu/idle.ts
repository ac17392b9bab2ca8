import type { DataRow } from '../../../../schemas/finding.js';
import { barChart } from '../charts.js';
import { percent, shortName, timeText } from '../phrases.js';
import { meanOf } from '../statistics.js';
import { CHARTED_LANES, gpuAnalyzer } from './gpu-analyzer.js';
import { earlier } from './sql.js';
import { laneLabels, WHO } from './runs.js';
import { linkedWork } from './work.js';

const DEFAULT_KERNEL_GAP_US = 30;
const LISTED_GAPS = 20;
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
       FROM ${gaps} AS gaps WHERE gap > 0 ORDER BY gap DESC, part, id LIMIT ${LISTED_GAPS}`,
      parameters,
    );
    const mean = (cause: string): number => meanOf(devices, `${cause}_ms`);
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
