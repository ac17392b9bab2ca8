import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { percent } from '../phrases.js';
import { fromHardware, judged, npuAnalyzer } from './npu-analyzer.js';
import { DMA, durations } from './scans.js';

const OVERHEAD_BOUND = 0.5;

export const dmaBurstEfficiency = npuAnalyzer({
  id: 'dma_burst_efficiency',
  title: 'DMA efficiency',
  description: "The share of each transfer that is left after the bus's overhead",
  basis: 'estimated',

  async run(input) {
    const { overhead_cycles: overhead, burst_beats: beats } = input.hardware.axi;
    const directions = await input.trace.database.rows<{
      name: string;
      transfers: number;
      mean_cycles: number;
      efficiency: number;
    }>(
      `SELECT name, sum(events) AS transfers, sum(duration::DOUBLE * events ORDER BY duration) / transfers AS mean_cycles,
        sum(greatest(0, duration - $overhead) / duration * events ORDER BY duration) / transfers AS efficiency
      FROM ${await input.shared(durations)} WHERE name IN ${DMA} AND duration > 0 GROUP BY name ORDER BY name`,
      { overhead },
    );
    const transfers = sumOf(directions, (row) => row.transfers);
    if (transfers === 0) return unavailable('the trace has no DMA time');
    const efficiency = sumOf(directions, (row) => row.efficiency * row.transfers) / transfers;
    const ceiling = beats / (beats + overhead);
    const text =
      `${count(transfers, 'transfer')} ${transfers === 1 ? 'keeps' : 'keep'} ${percent(efficiency)} of ${transfers === 1 ? 'its time' : 'their time on average'} after one overhead of ${count(overhead, 'cycle')}. ` +
      `Their sizes are unknown: if each burst of ${count(beats, 'beat')} pays it, at most ${percent(ceiling)} is left.`;
    return {
      ...judged(efficiency < OVERHEAD_BOUND && 'OVERHEAD-BOUND', text),
      metrics: { transfers, mean_efficiency: efficiency, burst_ceiling: ceiling },
      tables: { directions },
      assumptions: fromHardware({ 'axi.overhead_cycles': overhead, 'axi.burst_beats': beats }),
    };
  },
});
