import { sum } from '../../io/totals.js';
import { unavailable } from '../analyzer.js';
import { CYCLE_AXIS, lineChart } from '../charts.js';
import { figure } from '../phrases.js';
import { ratio } from '../statistics.js';
import { busActivity, macActivity, WINDOWS, windowsOf } from './activity.js';
import { fromHardware, judged, npuAnalyzer } from './npu-analyzer.js';

const TREND_WINDOWS = 32;
const COLLAPSE = 0.25;

export const aiTrend = npuAnalyzer({
  id: 'ai_trend',
  title: 'Intensity over time',
  description: 'The corrected arithmetic intensity along the run',
  basis: 'estimated',

  async run(input) {
    const busCycles = await input.shared(busActivity);
    if (sum(busCycles) === 0) return unavailable('the trace has no DMA time, so no intensity');
    const { mac, axi } = input.hardware;
    const { width, count, end } = windowsOf(input.trace);
    const macCycles = await input.shared(macActivity);
    const stretch = (
      from: number,
      to: number,
    ): Record<'start_cycle' | 'end_cycle' | 'ops' | 'bytes', number> & {
      intensity: number | null;
    } => {
      const ops = sum(macCycles.slice(from, to)) * mac.rows * mac.cols * 2;
      const bytes = sum(busCycles.slice(from, to)) * axi.bytes_per_cycle;
      return {
        start_cycle: from * width,
        end_cycle: Math.min(end, to * width),
        ops,
        bytes,
        intensity: ratio(ops, bytes),
      };
    };
    const step = WINDOWS / TREND_WINDOWS;
    const windows = Array.from({ length: Math.ceil(count / step) }, (_, index) =>
      stretch(index * step, (index + 1) * step),
    );
    const quarter = Math.ceil(count / 4);
    const first = stretch(0, quarter);
    const last = stretch(count - quarter, count);
    const hasCollapsed =
      first.intensity !== null &&
      last.intensity !== null &&
      last.intensity < COLLAPSE * first.intensity;
    const text = (intensity: number | null): string =>
      intensity === null ? 'undefined (no DMA)' : `${figure(intensity)} ops/byte`;
    return {
      ...judged(
        hasCollapsed && 'AI-COLLAPSE',
        `Intensity is ${text(first.intensity)} in the first quarter of the run and ${text(last.intensity)} in the last.`,
      ),
      metrics: { first_quarter_intensity: first.intensity, last_quarter_intensity: last.intensity },
      tables: { windows },
      charts: [
        lineChart(
          'Intensity along the run',
          windows,
          { field: 'start_cycle', title: 'Cycle', ...CYCLE_AXIS },
          { field: 'intensity', title: 'ops/byte' },
        ),
      ],
      assumptions: fromHardware({
        'mac.rows': mac.rows,
        'mac.cols': mac.cols,
        'axi.bytes_per_cycle': axi.bytes_per_cycle,
      }),
      range: hasCollapsed ? { start: last.start_cycle, stop: last.end_cycle } : null,
    };
  },
});
