import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { narrow } from '../../trace/time.js';
import { assume } from '../analyzer.js';
import { intervalChart } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { dominatedWindows, WAITS } from './dominated-windows.js';
import { npuAnalyzer } from './npu-analyzer.js';

export const bottleneck = npuAnalyzer({
  id: 'bottleneck',
  title: 'Bottlenecks',
  description: 'Windows of time that one kind of wait dominates',
  basis: 'measured',
  whenEmpty: { windows: 0 },

  async run({ trace, config, maxRows }, { cores, length }) {
    const [{ window_cycles: width, threshold }] = assume(
      'bottleneck',
      { window_cycles: 256, threshold: 0.5 },
      config.bottleneck,
    );
    const found = await dominatedWindows(trace, { width, threshold, cores, keep: maxRows });
    const intervals = found.stretches.map(({ name, from, to, cycles, events }) => {
      const start = BigInt(from) * BigInt(width);
      const stop = BigInt(to) * BigInt(width);
      const end = stop < trace.length ? stop : trace.length;
      return {
        kind: name.toLowerCase(),
        start_cycle: narrow(start),
        end_cycle: narrow(end),
        windows: to - from,
        share: cycles / (Number(end - start) * cores),
        event_count: events,
      };
    });
    const allWindows = Math.ceil(length / width);
    const kinds = WAITS.map((name) => ({
      kind: name.toLowerCase(),
      windows: found.windows[name],
      share_of_run: found.windows[name] / allWindows,
    }));
    const dominant = kinds
      .filter(({ windows }) => windows > 0)
      .sort((left, right) => right.windows - left.windows);
    const rule = `${percent(threshold)} of core time`;
    const ofWindows = `${count(allWindows, 'window')} of ${count(width, 'cycle')}`;
    const counts = dominant.map(
      (kind) => `${figure(kind.windows)} for ${kind.kind} (${percent(kind.share_of_run)})`,
    );
    const [longest] = intervals;
    const chartTitle =
      found.stretchCount > intervals.length
        ? `The ${intervals.length} longest waits`
        : 'Where one wait dominates';
    return {
      summary: longest
        ? `The run has ${ofWindows}. Flagged, as a wait takes at least ${rule}: ${counts.join(', ')}. ` +
          `The longest stretch is ${longest.kind}, cycles ${longest.start_cycle} to ${longest.end_cycle}.`
        : `No kind of wait takes ${rule} in any of the ${ofWindows}.`,
      metrics: {
        windows: sumOf(kinds, ({ windows }) => windows),
        total_windows: allWindows,
        intervals: found.stretchCount,
        window_cycles: width,
        threshold,
      },
      tables: { kinds, intervals: { rows: intervals, totalRows: found.stretchCount } },
      charts: longest ? [intervalChart(chartTitle, intervals, 'kind', length)] : [],
      range: longest ? { start: longest.start_cycle, stop: longest.end_cycle } : null,
    };
  },
});
