import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { gpuAnalyzer, timeText } from './gpu-analyzer.js';
import { timelineOf, TIMES } from './intervals.js';
import { WHO, withMembers } from './runs.js';
import { TIME_COLUMNS, timelineChart } from './timeline.js';
import { IS_ON_CPU, IS_STEP, linkedWork, STEP_NUMBER } from './work.js';

export const gpuSteps = gpuAnalyzer({
  id: 'gpu_steps',
  title: 'Steps',
  description: 'The GPU timeline of the work that each profiler step launched',

  async run(input, members) {
    const work = `(FROM ${await input.shared(linkedWork)} WHERE step IS NOT NULL)`;
    const onHost = `(
      SELECT part, ${STEP_NUMBER} AS step, sum(duration) AS host FROM events
      WHERE ${IS_ON_CPU} AND ${IS_STEP} GROUP BY ALL)`;
    const byDevice = `
      SELECT ${WHO}, device, step, host / 1e6 AS host_ms, ${TIME_COLUMNS}, events
      FROM (${timelineOf(work, 'part, device, step')})
      JOIN ${withMembers(onHost, members)} USING (part, step)`;
    const means = ['host', ...TIMES].map(
      (time) => `avg(${time}_ms ORDER BY rank, capture, device) AS ${time}_ms`,
    );
    const steps = await input.trace.database.rows<DataRow>(`
      SELECT config, step, count(*) AS devices, ${means.join(', ')} FROM (${byDevice})
      GROUP BY ALL ORDER BY config, step`);
    if (steps.length === 0) {
      return unavailable('no GPU work was launched in a ProfilerStep; call step() on the profiler');
    }
    const length = (row: DataRow): number => row.total_ms as number;
    const byLength = steps.toSorted((left, right) => length(left) - length(right));
    const [median, slowest] = [byLength[(steps.length - 1) >> 1]!, byLength.at(-1)!];
    const label = ({ config, step }: DataRow): string => `${config} step ${step}`.trim();
    const typical = `${timeText(length(median))} on the GPU, ${timeText(median.host_ms as number)} on the host`;
    const hasManyDevices = steps.some(({ devices }) => devices !== 1);
    return {
      summary:
        steps.length === 1
          ? `1 step: ${typical}.`
          : `${count(steps.length, 'step')}; the median takes ${typical}. The slowest is ${label(slowest)}, at ${timeText(length(slowest))}.`,
      metrics: {
        steps: steps.length,
        median_step_ms: length(median),
        max_step_ms: length(slowest),
      },
      tables: {
        steps,
        ...(hasManyDevices && {
          devices: await input.table(`${byDevice} ORDER BY config, step, ${WHO}, device`),
        }),
      },
      charts: [timelineChart('GPU time by step', steps, label)],
    };
  },
});
