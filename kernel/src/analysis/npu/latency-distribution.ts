import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { barChart, CYCLE_AXIS } from '../charts.js';
import { figure } from '../phrases.js';
import { npuAnalyzer } from './npu-analyzer.js';
import { type Percentiles, percentilesOf, totals } from './scans.js';

const HEAVY_TAIL = 10;
const CHARTED = 15;

export const latencyDistribution = npuAnalyzer({
  id: 'latency_distribution',
  title: 'API latency',
  description: 'P50, P95 and P99 of the API calls, overall and by name',
  basis: 'measured',
  compare: {
    metrics: { p99_cycles: 'lower' },
    tables: { calls: { keys: ['name'], columns: { p50_cycles: 'lower', p99_cycles: 'lower' } } },
  },

  async run(input) {
    const { events } = await input.shared(totals);

    if (events.API_CALL === 0) return unavailable('the trace has no API_CALL events');
    const { trace } = input;
    const histogram = await trace.derived(
      'npu-api-calls',
      (spans) => `
        SELECT coalesce(args->>'api_name', '(unnamed)') AS name, duration, count(*) AS events
        FROM ${spans} AS spans WHERE spans.name = 'API_CALL' AND core IS NOT NULL GROUP BY 1, 2`,
    );
    const all = await trace.database.row<Percentiles>(
      percentilesOf(`(SELECT * REPLACE ('' AS name) FROM ${histogram})`),
    );
    const byName = `FROM (${percentilesOf(histogram)})`;
    const calls = await input.table(`${byName} ORDER BY max_cycles DESC, name`);
    const heavy = await input.table(
      `${byName} WHERE p99_cycles > ${HEAVY_TAIL} * p50_cycles::HUGEINT ORDER BY p99_cycles DESC, name`,
    );
    const tail = heavy.rows[0]
      ? ` Heavy tail: P99 is over ${HEAVY_TAIL} times P50 for ${heavy.rows[0].name}.`
      : '';
    const { p50_cycles, p95_cycles, p99_cycles, max_cycles } = all;
    return {
      summary:
        `${count(all.events, 'API call')}: P50 ${figure(p50_cycles)}, P95 ${figure(p95_cycles)}, P99 ${figure(p99_cycles)} cycles. ` +
        `The slowest is ${calls.rows[0]?.name}, at ${figure(max_cycles)}.${tail}`,
      metrics: {
        calls: all.events,
        p50_cycles,
        p95_cycles,
        p99_cycles,
        max_cycles,
        heavy_tailed_names: heavy.totalRows,
      },
      tables: { calls },
      charts: [
        barChart(
          'P99 of the slowest calls',
          calls.rows.slice(0, CHARTED),
          { field: 'name', title: null },
          { field: 'p99_cycles', title: 'Cycles', ...CYCLE_AXIS },
        ),
      ],
    };
  },
});
