import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { topChart } from '../charts.js';
import { percent } from '../phrases.js';
import { executorchAnalyzer, percentOfLatency, type Profile, timeOf } from './profiles.js';

const LARGE_OPERATOR_PERCENT = 5;
const MUCH_MOVEMENT_PERCENT = 10;

const ADVICE = {
  portable: 'It runs on a portable kernel. Change the export so that a delegate takes it.',
  delegated: 'It is delegated already. Try a narrower type, and check which microkernels it gets.',
  movement:
    'Keep one layout and one type across neighbouring operators, and join split partitions.',
};

/** Portable operators first, since a delegate gains most there; then delegated ones; then movement. */
function recommend(profile: Profile): DataRow[] {
  const row = (kind: keyof typeof ADVICE, subject: string, timeMs: number): DataRow => ({
    kind,
    subject,
    time_ms: timeMs,
    percent: percentOfLatency(timeMs, profile),
    advice: ADVICE[kind],
  });
  const large = profile.operators
    .filter(({ time_ms }) => percentOfLatency(time_ms, profile)! > LARGE_OPERATOR_PERCENT)
    .map(({ operator, backend, time_ms }) =>
      row(backend ? 'delegated' : 'portable', operator, time_ms),
    );
  const movementMs = timeOf(
    profile.operators.filter(({ category }) => category === 'Data Movement'),
  );
  const movesMuch = percentOfLatency(movementMs, profile)! > MUCH_MOVEMENT_PERCENT;
  return [
    ...large.filter(({ kind }) => kind === 'portable'),
    ...large.filter(({ kind }) => kind === 'delegated'),
    ...(movesMuch ? [row('movement', 'Data Movement', movementMs)] : []),
  ].map((each, index) => ({ config: profile.config, priority: index + 1, ...each }));
}

export const executorchAdvice = executorchAnalyzer({
  id: 'executorch_advice',
  title: 'What to improve first',
  description: 'Operators above 5% of latency, portable ones first, and data movement above 10%',

  run(all) {
    const profiles = all.filter(({ meanMs }) => meanMs !== null);
    const latest = profiles.at(-1);
    if (!latest) return unavailable('the profile has no Method::execute rows');
    const own = recommend(latest);
    const [first] = own;
    const where = latest.config && ` in ${latest.config}`;
    return {
      severity: own.some(({ kind }) => kind !== 'delegated') ? 'warning' : 'info',
      summary: first
        ? `First of ${count(own.length, 'recommendation')}${where}: ${first.subject} takes ${percent((first.percent as number) / 100)} of latency. ${first.advice}`
        : `No operator${where} takes over ${LARGE_OPERATOR_PERCENT}% of latency, nor data movement over ${MUCH_MOVEMENT_PERCENT}%.`,
      metrics: { recommendations: own.length },
      tables: { recommendations: profiles.flatMap(recommend) },
      charts: first
        ? [
            topChart(
              'Recommendations',
              own,
              'subject',
              { field: 'percent', title: 'Percent of latency' },
              { field: 'kind', title: null },
            ),
          ]
        : [],
    };
  },
});
