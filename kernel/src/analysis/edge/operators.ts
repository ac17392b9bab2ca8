import type { DataRow } from '../../../../schemas/finding.js';
import { unavailable } from '../analyzer.js';
import { barChart, topChart } from '../charts.js';
import { percent, timeText } from '../phrases.js';
import { ratio } from '../statistics.js';
import {
  executorchAnalyzer,
  type Operator,
  percentOfLatency,
  type Profile,
  timeOf,
} from './profiles.js';

/** Operators summed by the columns that `keyOf` gives, each beside the baseline's. */
function grouped(profiles: readonly Profile[], keyOf: (operator: Operator) => DataRow): DataRow[] {
  const sums = profiles.map(({ operators }) => {
    const groups = new Map<string, DataRow & { calls: number; time_ms: number }>();
    for (const operator of operators) {
      const key = JSON.stringify(keyOf(operator));
      const group = groups.get(key) ?? { ...keyOf(operator), calls: 0, time_ms: 0 };
      group.calls += operator.calls;
      group.time_ms += operator.time_ms;
      groups.set(key, group);
    }
    return groups;
  });
  return profiles.flatMap((profile, index) =>
    [...sums[index]!]
      .sort(([, left], [, right]) => right.time_ms - left.time_ms)
      .map(([key, group]) => {
        const before = sums[0]!.get(key)?.time_ms;
        return {
          config: profile.config,
          ...group,
          percent: percentOfLatency(group.time_ms, profile),
          speedup: before === undefined ? null : ratio(before, group.time_ms),
        };
      }),
  );
}

export const executorchOperators = executorchAnalyzer({
  id: 'executorch_operators',
  title: 'Operators',
  description: "A run's time by category, by operator, and portable against delegated",
  compare: {
    tables: {
      categories: { keys: ['config', 'category'], columns: { time_ms: 'lower' } },
      operators: { keys: ['config', 'operator', 'backend'], columns: { time_ms: 'lower' } },
    },
  },

  run(profiles) {
    const latest = profiles.at(-1)!;
    if (timeOf(latest.operators) === 0) return unavailable('the profile times no operators');
    const categories = grouped(profiles, ({ category }) => ({ category }));
    const backends = grouped(profiles, ({ backend }) => ({ backend: backend ?? 'portable' }));
    const operators = grouped(profiles, ({ operator, backend, category }) => ({
      operator,
      backend: backend ?? 'portable',
      category,
    }));
    const own = (rows: DataRow[]): DataRow[] =>
      rows.filter(({ config }) => config === latest.config);
    const share = (timeMs: number): string =>
      latest.meanMs === null ? timeText(timeMs) : percent(timeMs / latest.meanMs);
    const portableMs = timeOf(latest.operators.filter(({ backend }) => backend === null));
    const delegatedMs = timeOf(latest.operators) - portableMs;
    const largest = own(categories)
      .slice(0, 3)
      .map((row) => `${row.category} ${share(row.time_ms as number)}`);
    const time = { field: 'time_ms', title: 'Milliseconds a run' };
    const isSweep = profiles.length > 1;
    return {
      summary:
        `Of a run${isSweep ? ` of ${latest.config}` : ''}: ${largest.join(', ')}. ` +
        `Delegated operators take ${share(delegatedMs)}, portable ones ${share(portableMs)}.`,
      metrics: {
        portable_ms: portableMs,
        delegated_ms: delegatedMs,
        overhead_ms: latest.meanMs === null ? null : latest.meanMs - portableMs - delegatedMs,
      },
      tables: { categories, backends, operators },
      charts: [
        isSweep
          ? barChart('Time by category', categories, { field: 'config', title: null }, time, {
              field: 'category',
              title: null,
            })
          : barChart('Time by category', categories, { field: 'category', title: null }, time),
        topChart('Operators with the most time', own(operators), 'operator', time, {
          field: 'backend',
          title: null,
        }),
      ],
    };
  },
});
