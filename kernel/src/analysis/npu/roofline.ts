import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { sum } from '../../io/totals.js';
import { chart, chartData } from '../charts.js';
import { busGbps, peakGops } from '../hardware.js';
import { figure, percent } from '../phrases.js';
import { ratio } from '../statistics.js';
import { busActivity } from './activity.js';
import { fromHardware, npuAnalyzer } from './npu-analyzer.js';
import { totals } from './scans.js';

type Point = DataRow & { intensity: number | null; gops: number };

function rooflineChart(points: readonly Point[], peak: number, bandwidth: number): Chart[] {
  const shown = points.filter(({ intensity, gops }) => intensity && gops);
  if (shown.length === 0) return [];
  const ridge = peak / bandwidth;
  const intensities = [ridge, ...shown.map(({ intensity }) => intensity ?? ridge)];
  const roof = [Math.min(...intensities) / 10, ridge, Math.max(...intensities) * 10].map(
    (intensity) => ({
      intensity,
      gops: Math.min(peak, intensity * bandwidth),
    }),
  );
  const log = {
    type: 'quantitative',
    scale: { type: 'log' },
    axis: { format: ',~g', grid: false },
  };
  const spec = {
    height: 260,
    encoding: {
      x: { field: 'intensity', title: 'Intensity (ops/byte)', ...log },
      y: { field: 'gops', title: 'GOPS', ...log },
    },
    layer: [
      { data: chartData(roof), mark: { type: 'line', color: 'gray' } },
      {
        mark: { type: 'point', filled: true, size: 110, opacity: 1, tooltip: true },
        encoding: {
          color: { field: 'estimate', type: 'nominal', title: 'Bytes from', sort: null },
        },
      },
    ],
  };
  return [chart('Roofline', shown, spec)];
}

function intensityText(intensity: number | null): string {
  return intensity === null ? 'unbounded (no DMA)' : `${figure(intensity)} ops/byte`;
}

export const roofline = npuAnalyzer({
  id: 'roofline',
  title: 'Roofline',
  description: 'Arithmetic intensity and throughput against the compute and bus roofs',
  basis: 'estimated',
  whenEmpty: { ops: 0, achieved_gops: 0 },
  compare: { metrics: { total_cycles: 'lower', achieved_gops: 'higher' } },

  async run(input, { length }) {
    const { cycles } = await input.shared(totals);

    const { hardware } = input;
    const { mac, axi, clock_mhz, cores } = hardware;
    const peak = peakGops(hardware);
    const bandwidth = busGbps(hardware);
    const ops = cycles.MAC_COMPUTE * mac.rows * mac.cols * 2;
    const gops = (ops * clock_mhz) / 1000 / length;
    const point = (
      estimate: string,
      dmaCycles: number,
    ): Point & { bytes: number; compute_bound: boolean } => {
      const bytes = dmaCycles * axi.bytes_per_cycle;
      const intensity = ops === 0 ? 0 : ratio(ops, bytes);
      return {
        estimate,
        bytes,
        intensity,
        gops,
        compute_bound: (intensity ?? Infinity) >= peak / bandwidth,
      };
    };
    const busCycles = sum(await input.shared(busActivity));
    const corrected = point('bus busy time', busCycles);
    const original = point('summed DMA time (pccx-lab)', cycles.DMA_READ + cycles.DMA_WRITE);
    const beside =
      original.bytes === corrected.bytes
        ? "pccx-lab's formula agrees."
        : `pccx-lab's formula, which counts queueing as traffic, gives ${intensityText(original.intensity)}.`;
    return {
      summary:
        `${corrected.compute_bound ? 'Compute' : 'Memory'}-bound: intensity ${intensityText(corrected.intensity)}, ` +
        `${figure(gops)} GOPS (${percent(gops / peak)} of peak), bus busy ${percent(busCycles / length)} of the run. ${beside}`,
      metrics: {
        ops,
        achieved_gops: gops,
        corrected_intensity: corrected.intensity,
        corrected_dma_bytes: corrected.bytes,
        corrected_compute_bound: corrected.compute_bound,
        arithmetic_intensity: original.intensity,
        dma_bytes_estimate: original.bytes,
        compute_bound: original.compute_bound,
        peak_gops: peak,
        peak_bw_gbps: bandwidth,
        mac_cycles: cycles.MAC_COMPUTE,
        bus_busy_cycles: busCycles,
        total_cycles: length,
      },
      tables: { points: [corrected, original] },
      charts: rooflineChart([corrected, original], peak, bandwidth),
      assumptions: fromHardware({
        name: hardware.name,
        clock_mhz,
        cores,
        'mac.rows': mac.rows,
        'mac.cols': mac.cols,
        'axi.bytes_per_cycle': axi.bytes_per_cycle,
      }),
    };
  },
});
