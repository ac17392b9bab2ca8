/** Training throughput, from the step lines of logs. */
import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { groupBy } from '../../io/groups.js';
import { count } from '../../io/words.js';
import type { Trace } from '../../trace/trace.js';
import { type Analyzer, unavailable } from '../analyzer.js';
import { chart, CHARTED_POINTS, thinned } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { stepLines } from './logs.js';
import { deviation, mean, median, valuesOf } from '../statistics.js';

export const WARM_UP_STEPS = 5;
const STEADY_STEPS = 10;
const LOWEST_STEADY_SHARE = 0.95;
/** A step is slow from this many times the median. */
const SLOW = 1.25;
/** The tail is noisy from this many times the steady phase's spread, or of 1% if that is more. */
const NOISY = 3;

type Figures = Record<'tgs' | 'seconds' | 'tflops' | 'tokens_per_s' | 'loss', number | null>;
type Step = Figures & { step: number; phase: string };
export type Phase = Figures & {
  phase: string;
  steps: number;
  count: number;
  std: number | null;
  lowest: number | null;
};

/** Sums run in a fixed order, so that the same logs always give the same digits. */
const MEANS = ['tgs', 'seconds', 'tflops', 'tokens_per_s', 'loss']
  .map((name) => `avg(${name} ORDER BY part, line) AS ${name}`)
  .join(', ');

/** Each step line with its phase. The rates of fairseq and Megatron are of the whole job, so the ranks share them. */
function phased(lines: string): string {
  const world = `(SELECT arg_max(world_size, (line, part)) FROM log_events AS stated
    WHERE world_size > 0 AND stated.part = lines.part AND stated.line <= lines.line)`;
  const anyWorld = '(SELECT max(world_size) FROM log_events WHERE world_size > 0)';
  return `(
    SELECT * REPLACE (coalesce(tgs, tokens_per_s / coalesce(${world}, ${anyWorld})) AS tgs),
      dense_rank() OVER (ORDER BY step) AS position,
      CASE WHEN position <= ${WARM_UP_STEPS} THEN 'warmup'
        WHEN position <= ${WARM_UP_STEPS + STEADY_STEPS} THEN 'steady' ELSE 'tail' END AS phase
    FROM ${lines} AS lines)`;
}

export async function phasesOf(trace: Trace): Promise<Phase[]> {
  return trace.database.rows<Phase>(`
    SELECT phase, count(DISTINCT step) AS steps, count(tgs) AS count,
      stddev_pop(tgs ORDER BY part, line) AS std, min(tgs) AS lowest, ${MEANS}
    FROM ${phased((await stepLines(trace)).rows)} GROUP BY phase ORDER BY min(step)`);
}

/** The gap that most slow steps keep, if there are three or more. A run of slow lines counts once. */
function periodOf(steps: readonly Step[], isSlow: (step: Step) => boolean): number | null {
  const onsets = steps.filter(
    (step, index) => isSlow(step) && !(index > 0 && isSlow(steps[index - 1]!)),
  );
  const gaps = onsets.slice(1).map(({ step }, index) => step - onsets[index]!.step);
  const [commonest = []] = [...groupBy(gaps, (gap) => gap).values()].sort(
    (a, b) => b.length - a.length,
  );
  return commonest.length >= 2 && commonest.length > gaps.length / 2 ? commonest[0]! : null;
}

function stepChart(title: string, rows: readonly DataRow[], field: string, axis: string): Chart {
  return chart(title, rows, {
    mark: { type: 'line', point: rows.length <= 100, tooltip: true },
    encoding: {
      x: { field: 'step', type: 'quantitative', title: 'Step' },
      y: { field, type: 'quantitative', title: axis },
    },
  });
}

function headline(steady: Phase | undefined, mfu: number | null): string {
  if (!steady) return 'No steady rate: every step is still warm-up.';
  const time = steady.seconds === null ? '' : `, ${figure(steady.seconds)} s a step`;
  const use = mfu === null ? '' : `; MFU ${percent(mfu)}`;
  if (steady.tgs !== null)
    return `Steady at ${figure(steady.tgs)} ± ${figure(steady.std!)} tokens/s/device${time}${use}.`;
  return steady.tokens_per_s === null
    ? `The steps give no rate${time}.`
    : `Steady at ${figure(steady.tokens_per_s)} tokens/s in all${time}; no log states the devices.`;
}

export const tgs: Analyzer = {
  id: 'tgs',
  title: 'Throughput',
  description:
    'Tokens a second and device in warm-up, steady state and tail; MFU, loss, slow steps',
  basis: 'measured',
  needs: 'step lines of MaxText, fairseq or Megatron',
  appliesTo: (trace) => trace.rowCount('train_steps') > 0,
  compare: { metrics: { steady_mean: 'higher' } },

  async run({ trace, config }) {
    const { rows, isFromRay } = await stepLines(trace);
    const phases = await phasesOf(trace);
    if (phases.length === 0) return unavailable('the logs have no step lines');
    const [warmup, steady, tail] = phases;
    const steps = await trace.database.rows<Step>(
      `SELECT step, phase, ${MEANS} FROM ${phased(rows)} GROUP BY step, phase ORDER BY step`,
    );
    const { diverged } = await trace.database.row<{ diverged: number | null }>(
      `SELECT min(step) FILTER (diverged) AS diverged FROM ${rows}`,
    );
    const peak = config.tgs?.peak_tflops;
    const mfuOf = (tflops?: number | null): number | null =>
      peak && tflops ? tflops / peak : null;
    const settled = steps.slice(WARM_UP_STEPS);
    const typical = median(valuesOf(settled, 'seconds')) ?? Infinity;
    const isSlow = ({ seconds, phase }: Step): boolean =>
      phase !== 'warmup' && (seconds ?? 0) > SLOW * typical;
    const slow = settled.filter(isSlow);
    const period = periodOf(settled, isSlow);
    const losses = valuesOf(steps, 'loss');
    const spread = (phase: string): number => {
      const times = valuesOf(
        steps.filter((step) => step.phase === phase),
        'seconds',
      );
      return (deviation(times) ?? 0) / (mean(times) ?? 1);
    };

    const warnings = [
      diverged !== null && `The loss is not finite at step ${diverged}.`,
      steps.length < WARM_UP_STEPS + STEADY_STEPS &&
        `Only ${count(steps.length, 'step')}; a steady figure needs ${WARM_UP_STEPS + STEADY_STEPS}.`,
      steady?.tgs &&
        steady.lowest! < LOWEST_STEADY_SHARE * steady.tgs &&
        `A steady step falls to ${percent(steady.lowest! / steady.tgs)} of the mean.`,
      period !== null &&
        `A slow step comes every ${period} steps (${figure(median(valuesOf(slow, 'seconds'))!)} s against ${figure(typical)} s), as from checkpoints or evaluation.`,
    ].filter(Boolean);
    const notes = [
      period === null &&
        spread('tail') > NOISY * Math.max(spread('steady'), 0.01) &&
        'The tail is much noisier, as from checkpoints or profiling.',
      losses.length > 1 && `Loss goes from ${figure(losses[0]!)} to ${figure(losses.at(-1)!)}.`,
      isFromRay && "Read from Ray's worker logs, which have more steps than the job's log.",
      !peak && steady?.tflops && 'For MFU, set tgs.peak_tflops.',
    ].filter(Boolean);
    const mfu = mfuOf(steady?.tflops);
    const rate = steps.some((step) => step.tgs !== null) ? 'tgs' : 'tokens_per_s';
    const withMfu = (step: Step): DataRow => ({
      ...step,
      mfu_percent: (mfuOf(step.tflops) ?? NaN) * 100,
    });
    return {
      severity: warnings.length > 0 ? 'warning' : 'info',
      summary: [headline(steady, mfu), ...warnings, ...notes].join(' '),
      metrics: {
        steps: steps.length,
        warmup_mean: warmup?.tgs,
        steady_mean: steady?.tgs,
        steady_std: steady?.std,
        tail_mean: tail?.tgs,
        tail_std: tail?.std,
        step_seconds: steady?.seconds,
        tflops: steady?.tflops,
        mfu_percent: mfu && mfu * 100,
        last_loss: losses.at(-1),
        slow_steps: slow.length,
        slow_period: period,
      },
      tables: {
        phases: phases.map(({ phase, steps, count, tgs, std }) => ({
          phase,
          steps,
          count,
          mean: tgs,
          std,
        })),
        slow_steps: slow.map(withMfu),
        steps: steps.map(withMfu),
      },
      charts: [
        stepChart(
          settled.length > 0 ? 'Throughput after warm-up' : 'Throughput',
          thinned(
            settled.length > 0 ? settled : steps,
            (step) => slow.length <= CHARTED_POINTS && isSlow(step),
          ),
          rate,
          rate === 'tgs' ? 'Tokens/s/device' : 'Tokens/s',
        ),
        ...(losses.length > 0 ? [stepChart('Loss', thinned(steps), 'loss', 'Loss')] : []),
      ],
      assumptions: peak ? [{ name: 'tgs.peak_tflops', value: peak, source: 'user' }] : [],
    };
  },
};
