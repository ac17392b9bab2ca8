import { sumOf } from '../../io/totals.js';
import { intervalChart } from '../charts.js';
import { percent } from '../phrases.js';
import { dmaActivity, macActivity, windowsOf } from './activity.js';
import { judged, npuAnalyzer } from './npu-analyzer.js';

const DOMINANT = 0.7;
const PHASES = ['prefill', 'decode', 'idle'] as const;

type Interval = { phase: (typeof PHASES)[number]; start_cycle: number; end_cycle: number };

export const phaseClassifier = npuAnalyzer({
  id: 'phase_classifier',
  title: 'Phases',
  description: 'The run split into prefill-like, decode-like and idle time',
  basis: 'estimated',

  async run(input) {
    const mac = await input.shared(macActivity);
    const dma = await input.shared(dmaActivity);
    const { width, end } = windowsOf(input.trace);
    const intervals: Interval[] = [];
    mac.forEach((macCycles, window) => {
      const dmaCycles = dma[window] ?? 0;
      const phase =
        macCycles + dmaCycles === 0 ? 'idle' : macCycles >= dmaCycles ? 'prefill' : 'decode';
      const end_cycle = Math.min(end, (window + 1) * width);
      const last = intervals.at(-1);
      if (last?.phase === phase) last.end_cycle = end_cycle;
      else intervals.push({ phase, start_cycle: window * width, end_cycle });
    });
    const phases = PHASES.map((phase) => {
      const cycles = sumOf(
        intervals.filter((each) => each.phase === phase),
        (each) => each.end_cycle - each.start_cycle,
      );
      return { phase, cycles, share: cycles / end };
    });
    const [prefill = 0, decode = 0, idle = 0] = phases.map(({ share }) => share);
    const text =
      `${percent(prefill)} of the run looks like prefill (MAC time at least DMA time), ${percent(decode)} like decode, ` +
      `and ${percent(idle)} has neither MACs nor DMA. The labels are guesses: the trace marks no phase.`;
    return {
      ...judged(prefill > DOMINANT ? 'PREFILL-BOUND' : decode > DOMINANT && 'DECODE-BOUND', text),
      metrics: {
        prefill_share: prefill,
        decode_share: decode,
        idle_share: idle,
        window_cycles: width,
      },
      tables: { phases, intervals },
      charts: [intervalChart('Phases over the run', intervals, 'phase', end)],
    };
  },
});
