import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { npuTypeId } from '../../trace/npu-events.js';
import { type Analyzer, unavailable } from '../analyzer.js';
import { barChart, PERCENT_AXIS } from '../charts.js';
import { percent } from '../phrases.js';

/** The bits of `active` for reads and writes. */
const DMA = (1 << npuTypeId('DMA_READ')) | (1 << npuTypeId('DMA_WRITE'));

export const coreStates: Analyzer = {
  id: 'core_states',
  title: 'Core states',
  description: 'What each core does in each cycle, and how much DMA hides behind MACs',
  basis: 'measured',
  needs: 'cycle-by-cycle state of cores, which --raw adds',
  appliesTo: (trace) => trace.tables.includes('core_cycles'),

  async run({ trace }) {
    const rows = await trace.database.rows<{ state: string; cycles: number; dma: number }>(`
      SELECT state, sum(cycles) AS cycles, coalesce(sum(cycles) FILTER (active & ${DMA} > 0), 0) AS dma
      FROM (SELECT state, active, count(*) AS cycles FROM core_cycles GROUP BY ALL)
      GROUP BY state ORDER BY cycles DESC, state`);
    const total = sumOf(rows, ({ cycles }) => cycles);
    if (total === 0) return unavailable('the trace lasts 0 cycles');
    const states = rows.map(({ state, cycles }) => ({ state, cycles, share: cycles / total }));
    const dma = sumOf(rows, (row) => row.dma);
    const hidden = rows.find(({ state }) => state === 'MAC_COMPUTE')?.dma ?? 0;
    const overlap =
      dma === 0 ? '' : ` ${percent(hidden / dma)} of the cycles with DMA have MACs too.`;
    return {
      summary: `Of ${count(total, 'core cycle')}: ${states.map(({ state, share }) => `${state} ${percent(share)}`).join(', ')}.${overlap}`,
      metrics: { core_cycles: total, dma_cycles: dma, hidden_dma_cycles: hidden },
      tables: { states },
      charts: [
        barChart(
          'Core cycles by state',
          states,
          { field: 'state', title: null },
          { field: 'share', title: null, ...PERCENT_AXIS },
        ),
      ],
    };
  },
};
