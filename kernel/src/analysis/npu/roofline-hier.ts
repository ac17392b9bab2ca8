import { UserError } from '../../io/errors.js';
import { sumOf } from '../../io/totals.js';
import { assume } from '../analyzer.js';
import { barChart, CYCLE_AXIS } from '../charts.js';
import { busGbps, peakGops } from '../hardware.js';
import { percent } from '../phrases.js';
import { ratio } from '../statistics.js';
import { npuAnalyzer, projected } from './npu-analyzer.js';
import { durations, totals } from './scans.js';

const MILLION = 1_000_000;

/** Each event's part is rounded down, in integers, since 20 x (1 - 0.5 - 0.3) is below 4 in floats. */
function dwell(readShare: number, writeShare: number): string {
  const [read, write] = [readShare, writeShare].map((share) => Math.round(share * MILLION));
  const millionths = `CASE name WHEN 'DMA_READ' THEN ${read} WHEN 'DMA_WRITE' THEN ${write} ELSE 0 END`;
  return `sum(duration::HUGEINT * ${millionths} // ${MILLION} * events)::DOUBLE`;
}

export const rooflineHier = npuAnalyzer({
  id: 'roofline_hier',
  title: 'Memory hierarchy',
  description: 'Time in each memory tier, from assumed shares of the transfers',
  basis: 'projected',

  async run(input) {
    const { cycles } = await input.shared(totals);

    const { hardware, config, trace } = input;
    const [shares, assumptions] = assume(
      'roofline_hier',
      { read_l1: 0.5, read_l2: 0.3, write_l2: 0.5 },
      config.roofline_hier,
    );
    if (shares.read_l1 + shares.read_l2 > 1 + 1e-9) {
      throw new UserError('read_l1 and read_l2 add up to more than 1. Lower one of them.');
    }
    const found = await trace.database.row<Record<'l1' | 'l2' | 'ddr', number>>(`
      SELECT ${dwell(shares.read_l1, 0)} AS l1, ${dwell(shares.read_l2, shares.write_l2)} AS l2,
        ${dwell(1 - shares.read_l1 - shares.read_l2, 1 - shares.write_l2)} AS ddr
      FROM ${await input.shared(durations)}`);
    const ghz = hardware.clock_mhz / 1000;
    const l1Bandwidth = hardware.bram.read_ports * hardware.bram.read_bytes_per_cycle * ghz;
    const levels: [level: string, bandwidth: number, dwell: number][] = [
      ['Register', hardware.mac.rows * hardware.mac.cols * 4 * ghz, cycles.MAC_COMPUTE],
      ['URAM L1', l1Bandwidth, found.l1],
      ['L2 SRAM', l1Bandwidth / 4, found.l2],
      ['DDR4', busGbps(hardware), found.ddr],
    ];
    const peak = peakGops(hardware);
    const tiers = levels.map(([level, bandwidth, dwellCycles]) => {
      const ridge = Math.min(1e6, Math.max(0.01, peak / bandwidth));
      return {
        level,
        dwell_cycles: dwellCycles,
        peak_gops: peak,
        peak_bw_gbps: bandwidth,
        ridge_ai: ridge,
        ai_min: ridge * 0.3162,
        ai_max: ridge * 3.1623,
      };
    });
    const total = sumOf(tiers, (tier) => tier.dwell_cycles);
    const split = tiers.map(
      (tier) => `${tier.level} ${percent(ratio(tier.dwell_cycles, total) ?? 0)}`,
    );
    return {
      ...projected(
        false,
        `${split.join(', ')} of MAC and DMA time. The trace names no tier.`,
        assumptions,
      ),
      metrics: { dwell_cycles: total },
      tables: { tiers },
      charts: [
        barChart(
          'Projected time in each tier',
          tiers,
          { field: 'level', title: null },
          { field: 'dwell_cycles', title: 'Cycles', ...CYCLE_AXIS },
        ),
      ],
    };
  },
});
