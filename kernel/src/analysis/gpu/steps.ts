import type { DataRow } from '../../../../schemas/finding.js';
import { groupBy } from '../../io/groups.js';
import { count } from '../../io/words.js';
import { type AnalysisInput, unavailable } from '../analyzer.js';
import { timeText } from '../phrases.js';
import { meanOf } from '../statistics.js';
import { gpuAnalyzer } from './gpu-analyzer.js';
import type { Member } from './runs.js';
import { timelinesOf, TIMES } from './times.js';
import { timelineChart } from './timeline.js';
import { IS_ON_CPU, IS_STEP, linkedWork, STEP_NUMBER } from './work.js';

/** One row for each step of each device, in order of step. */
async function deviceSteps(input: AnalysisInput, members: Member[]): Promise<DataRow[]> {
  const { database } = input.trace;
  const work = `(FROM ${await input.shared(linkedWork)} WHERE step IS NOT NULL ORDER BY step, part, device, start)`;
  const timelines = await timelinesOf(database, work, ['part', 'device', 'step']);
  const onHost = await database.rows<{ part: number; step: number; host_ms: number }>(
    `SELECT part, ${STEP_NUMBER} AS step, sum(duration) / 1e6 AS host_ms FROM events
     WHERE ${IS_ON_CPU} AND ${IS_STEP} GROUP BY ALL`,
  );
  const hostMs = new Map(onHost.map(({ part, step, host_ms }) => [`${part} ${step}`, host_ms]));
  const byPart = new Map(members.map((member) => [member.part, member]));
  return timelines.map((row) => {
    const { config, rank, capture, node } = byPart.get(row.part as number)!;
    return {
      config,
      rank,
      capture,
      node,
      ...row,
      host_ms: hostMs.get(`${row.part} ${row.step}`) ?? null,
    };
  });
}

function meansByStep(devices: readonly DataRow[]): DataRow[] {
  const groups = groupBy(devices, ({ step, config }) => `${step} ${config}`);
  const columns = ['host', ...TIMES].map((time) => `${time}_ms`);
  return [...groups.values()].map((rows) => {
    return {
      config: rows[0]!.config!,
      step: rows[0]!.step!,
      devices: rows.length,
      ...Object.fromEntries(columns.map((column) => [column, meanOf(rows, column)])),
    };
  });
}

export const gpuSteps = gpuAnalyzer({
  id: 'gpu_steps',
  title: 'Steps',
  description: 'The GPU timeline of the work that each profiler step launched',

  async run(input, members) {
    const devices = await deviceSteps(input, members);
    const steps = meansByStep(devices);
    if (steps.length === 0) {
      return unavailable('no GPU work was launched in a ProfilerStep; call step() on the profiler');
    }
    const length = (row: DataRow): number => row.total_ms as number;
    const byLength = steps.toSorted((left, right) => length(left) - length(right));
    const median = byLength[(steps.length - 1) >> 1]!;
    const slowest = byLength.at(-1)!;
    const label = ({ config, step }: DataRow): string => `${config} step ${step}`.trim();
    const typical = `${timeText(length(median))} on the GPU, ${timeText(median.host_ms as number)} on the host`;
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
      tables: { steps, devices: devices.length > steps.length ? devices : [] },
      charts: [timelineChart('GPU time by step', steps, label)],
    };
  },
});
