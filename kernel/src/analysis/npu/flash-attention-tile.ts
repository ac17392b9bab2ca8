import { count } from '../../io/words.js';
import { assume, unavailable } from '../analyzer.js';
import { percent } from '../phrases.js';
import { fromHardware, judged, npuAnalyzer } from './npu-analyzer.js';
import { durations, totals } from './scans.js';

const TILE_BOUND = 0.5;

export const flashAttentionTile = npuAnalyzer({
  id: 'flash_attention_tile',
  title: 'Attention tiles',
  description: 'The share of MAC bursts that are long enough for one tile',
  basis: 'estimated',

  async run(input) {
    const bursts = (await input.shared(totals)).events.MAC_COMPUTE;
    if (bursts === 0) return unavailable('the trace has no MAC_COMPUTE events');
    const { rows, cols } = input.hardware.mac;
    const [{ tile_size: side }, assumptions] = assume(
      'flash_attention_tile',
      { tile_size: 64 },
      input.config.flash_attention_tile,
    );
    const tileCycles = Math.ceil(side ** 3 / (rows * cols));
    const lengths = await input.trace.database.rows<{
      holds_a_tile: boolean;
      bursts: number;
      cycles: number;
    }>(
      `SELECT duration >= $tileCycles AS holds_a_tile, sum(events) AS bursts, sum(duration::HUGEINT * events) AS cycles
      FROM ${await input.shared(durations)} WHERE name = 'MAC_COMPUTE' GROUP BY ALL ORDER BY 1 DESC`,
      { tileCycles },
    );
    const share = (lengths.find((row) => row.holds_a_tile)?.bursts ?? 0) / bursts;
    const text =
      `${percent(share)} of ${count(bursts, 'MAC burst')} ${bursts === 1 ? 'lasts' : 'last'} the ${count(tileCycles, 'cycle')} of a ${side}x${side}x${side} tile. ` +
      'The trace does not mark attention, so every burst counts.';
    return {
      ...judged(share < TILE_BOUND && 'TILE-BOUND', text),
      metrics: { bursts, tile_cycles: tileCycles, long_share: share },
      tables: { lengths },
      assumptions: [...assumptions, ...fromHardware({ 'mac.rows': rows, 'mac.cols': cols })],
    };
  },
});
