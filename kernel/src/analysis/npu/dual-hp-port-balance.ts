import { sumOf } from '../../io/totals.js';
import { barChart, PERCENT_AXIS } from '../charts.js';
import { percent } from '../phrases.js';
import { groupCores } from './core-map.js';
import { npuAnalyzer, projected } from './npu-analyzer.js';

const STARVED = 0.2;

export const dualHpPortBalance = npuAnalyzer({
  id: 'dual_hp_port_balance',
  title: 'HP port balance',
  description: 'DMA time on HP0 and HP1 against HP2 and HP3, given the port of each core',
  basis: 'projected',

  async run(input) {
    const ids = input.config.dual_hp_port_balance?.ports;
    const found = await groupCores(input, {
      key: 'dual_hp_port_balance.ports',
      noun: 'port',
      ids,
      column: 'dma_cycles',
    });
    if ('summary' in found) return found;
    const ports = found.groups.map(({ id, cores, cycles, share }) => ({
      port: `HP${id}`,
      cores,
      dma_cycles: cycles,
      share,
    }));
    const low = sumOf(
      found.groups.filter(({ id }) => id < 2),
      ({ share }) => share,
    );
    const high = sumOf(
      found.groups.filter(({ id }) => id >= 2),
      ({ share }) => share,
    );
    const text = `HP0 and HP1 carry ${percent(low)} of DMA time, HP2 and HP3 ${percent(high)}.`;
    return {
      ...projected(Math.min(low, high) < STARVED && 'PORT-STARVED', text, found.assumptions),
      metrics: { hp01_share: low, hp23_share: high },
      tables: { ports },
      charts: [
        barChart(
          'DMA time on each port',
          ports,
          { field: 'port', title: null },
          { field: 'share', title: null, ...PERCENT_AXIS },
        ),
      ],
    };
  },
});
