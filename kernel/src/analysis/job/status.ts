import { count } from '../../io/words.js';
import type { Analyzer } from '../analyzer.js';
import { lineChart, thinned } from '../charts.js';
import { percent, timeText } from '../phrases.js';
import { type Attempt, firstFailure, QUIET_MINUTES, readHistory, type Status } from './history.js';
import { clockText, logAnalyzer, settingOf } from './logs.js';

const STATUS_TEXT: Record<Status, string> = {
  running: `The job is running: a log changed in the last ${QUIET_MINUTES} minutes, and none tells of its end.`,
  finished: 'The job finished.',
  failed: 'The job failed.',
  stopped: 'The logs stop with neither an error nor an end; the job may have been killed.',
};

function sizeText({ worldSize, nodes }: Attempt): string | undefined {
  if (worldSize !== null) return count(worldSize, 'rank');
  return nodes === null ? undefined : count(nodes, 'node');
}

export const jobStatus: Analyzer = {
  ...logAnalyzer,
  id: 'job_status',
  title: 'Job status',
  description: 'Whether a job runs, finished or failed; its restarts, world sizes and goodput',

  async run(input) {
    const history = await input.shared(readHistory);
    const { attempts, status, wallSeconds, usefulSeconds, repeatedSteps } = history;
    const restarts = attempts.length - 1;
    const sizes = attempts
      .flatMap((attempt) => sizeText(attempt) ?? [])
      .filter((size, index, all) => size !== all[index - 1]);
    const goodput = usefulSeconds === null ? null : usefulSeconds / wallSeconds!;
    const progress = attempts.flatMap(({ steps }, index) =>
      steps
        .filter(({ time }) => time !== null)
        .map(({ time, step }) => ({
          minute: (time! - attempts[0]!.start!) / 60e6,
          step,
          attempt: index + 1,
        })),
    );
    const sentences = [
      STATUS_TEXT[status],
      restarts > 0 &&
        `${count(restarts, 'restart')}, with ${count(repeatedSteps, 'step')} run again.`,
      sizes.length > 1 && `It went from ${sizes.join(' to ')}.`,
      goodput !== null && `Goodput is ${percent(goodput)} of ${timeText(wallSeconds! * 1000)}.`,
    ];
    const chart = lineChart(
      'Progress',
      thinned(progress),
      { field: 'minute', title: 'Minutes from the first line' },
      { field: 'step', title: 'Step' },
      { field: 'attempt', title: 'Attempt' },
    );
    return {
      severity: restarts > 0 || status === 'failed' || status === 'stopped' ? 'warning' : 'info',
      summary: sentences.filter(Boolean).join(' '),
      metrics: {
        status,
        model: settingOf(input.trace, 'model_name'),
        nodes: attempts.at(-1)!.nodes ?? Number(settingOf(input.trace, 'nodes')),
        world_size: attempts.at(-1)!.worldSize,
        restarts,
        repeated_steps: repeatedSteps,
        wall_seconds: wallSeconds,
        goodput_percent: goodput && goodput * 100,
      },
      tables: {
        attempts: attempts.map((attempt, index) => ({
          attempt: index + 1,
          start: clockText(attempt.start),
          world_size: attempt.worldSize,
          nodes: attempt.nodes,
          first_step: attempt.steps[0]?.step ?? null,
          last_step: attempt.steps.at(-1)?.step ?? null,
          failure: firstFailure(attempt)?.kind ?? null,
        })),
      },
      charts: progress.length > 0 ? [chart] : [],
    };
  },
};
