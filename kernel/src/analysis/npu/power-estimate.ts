import { sumOf } from '../../io/totals.js';
import { assume } from '../analyzer.js';
import { barChart } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { npuAnalyzer, projected } from './npu-analyzer.js';
import { totals } from './scans.js';

const NEAR_BUDGET = 0.9;
/** Placeholders that add up to the budget. No measurement stands behind them. */
const DEFAULTS = { budget_watts: 7, mac_watts: 5, dma_watts: 1.5, wait_watts: 0.5 };

export const powerEstimate = npuAnalyzer({
  id: 'power_estimate',
  title: 'Power',
  description: 'Dynamic power against a budget, from activity and assumed watts for each unit',
  basis: 'projected',

  async run(input, { length, cores }) {
    const { cycles } = await input.shared(totals);

    const [given, assumptions] = assume('power_estimate', DEFAULTS, input.config.power_estimate);
    const loads: [unit: string, busy: number, fullWatts: number][] = [
      ['mac', cycles.MAC_COMPUTE, given.mac_watts],
      ['dma', cycles.DMA_READ + cycles.DMA_WRITE, given.dma_watts],
      ['wait', cycles.SYSTOLIC_STALL + cycles.BARRIER_SYNC, given.wait_watts],
    ];
    const units = loads.map(([unit, busy, fullWatts]) => {
      const activity = Math.min(1, busy / (length * cores));
      return { unit, activity, watts_when_active: fullWatts, watts: activity * fullWatts };
    });
    const watts = sumOf(units, (unit) => unit.watts);
    const share = watts / given.budget_watts;
    const text = `${figure(watts)} W of dynamic power, ${percent(share)} of a ${figure(given.budget_watts)} W budget.`;
    return {
      ...projected(share >= NEAR_BUDGET && 'THERMAL-BOUND', text, assumptions),
      metrics: { dynamic_watts: watts, budget_watts: given.budget_watts, budget_share: share },
      tables: { units },
      charts: [
        barChart(
          'Projected power',
          units,
          { field: 'unit', title: null },
          { field: 'watts', title: 'Watts' },
        ),
      ],
    };
  },
});
