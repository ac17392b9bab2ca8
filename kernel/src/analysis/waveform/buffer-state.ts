import { type Analyzer, unavailable } from '../analyzer.js';
import { columnChart, PERCENT_AXIS } from '../charts.js';
import { figure, percent } from '../phrases.js';

const CHARTED = 4;
const LEVELS =
  'SELECT buffer, value, sum(duration) AS cycles FROM buffer_states WHERE value IS NOT NULL GROUP BY ALL';

type Buffer = { buffer: string; max: number | bigint } & Record<
  'mean' | 'share_at_zero' | 'share_at_max',
  number
>;

export const bufferState: Analyzer = {
  id: 'buffer_state',
  title: 'Buffer state',
  description: 'How long each named cache or buffer signal holds each value',
  basis: 'measured',
  needs: 'a waveform read with --buffer SIGNAL',
  appliesTo: (trace) => trace.tables.includes('buffer_states'),

  async run(input) {
    const buffers = await input.table(`
      SELECT buffer, (sum(value::HUGEINT * cycles) / sum(cycles))::DOUBLE AS mean, max(value) AS max,
        coalesce(sum(cycles) FILTER (value = 0), 0) / sum(cycles) AS share_at_zero,
        arg_max(cycles, value) / sum(cycles) AS share_at_max
      FROM (${LEVELS}) GROUP BY buffer ORDER BY buffer`);
    if (buffers.totalRows === 0) return unavailable('the named signals never hold a known value');
    const levels = await input.table(
      `SELECT *, cycles / sum(cycles) OVER (PARTITION BY buffer) AS share FROM (${LEVELS}) ORDER BY buffer, value`,
    );
    const rows = buffers.rows as Buffer[];
    const sentences = rows.map(
      ({ buffer, mean, max, share_at_zero, share_at_max }) =>
        `${buffer} averages ${figure(mean)}; it is 0 for ${percent(share_at_zero)} of cycles and at its highest, ${max}, for ${percent(share_at_max)}.`,
    );
    const charts = rows.slice(0, CHARTED).flatMap(({ buffer }) => {
      const own = levels.rows.filter((row) => row.buffer === buffer);
      if (own.length === 0) return [];
      return columnChart(
        `Cycles at each value of ${buffer}`,
        own,
        { field: 'value', title: 'Value' },
        { field: 'share', title: null, ...PERCENT_AXIS },
      );
    });
    return {
      summary: sentences.join(' '),
      metrics: { buffers: buffers.totalRows },
      tables: { buffers, levels },
      charts,
    };
  },
};
