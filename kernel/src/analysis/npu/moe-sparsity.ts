import { count } from '../../io/words.js';
import { columnChart, PERCENT_AXIS } from '../charts.js';
import { percent } from '../phrases.js';
import { groupCores } from './core-map.js';
import { npuAnalyzer, projected } from './npu-analyzer.js';

const UNDERUSED = 0.25;

export const moeSparsity = npuAnalyzer({
  id: 'moe_sparsity',
  title: 'Expert use',
  description: 'How much each expert computes, given the expert of each core',
  basis: 'projected',

  async run(input) {
    const ids = input.config.moe_sparsity?.experts;
    const found = await groupCores(input, {
      key: 'moe_sparsity.experts',
      noun: 'expert',
      ids,
      column: 'mac_cycles',
    });
    if ('summary' in found) return found;
    const experts = found.groups.map(({ id, cores, cycles, share }) => ({
      expert: id,
      cores,
      mac_cycles: cycles,
      share,
    }));
    const even = 1 / experts.length;
    const least = experts.reduce((lowest, each) => (each.share < lowest.share ? each : lowest));
    const underused = experts.filter(({ share }) => share < UNDERUSED * even).length;
    const text =
      `Of ${count(experts.length, 'expert')}, number ${least.expert} is used least, with ${percent(least.share)} of MAC time ` +
      `against an even ${percent(even)}. Below a quarter of even: ${underused}.`;
    return {
      ...projected(underused > 0 && 'OVER-SPARSE', text, found.assumptions),
      metrics: { experts: experts.length, underused_experts: underused, least_share: least.share },
      tables: { experts },
      charts: [
        columnChart(
          'MAC time of each expert',
          experts.slice(0, input.maxRows),
          { field: 'expert', title: 'Expert' },
          { field: 'share', title: null, ...PERCENT_AXIS },
        ),
      ],
    };
  },
});
