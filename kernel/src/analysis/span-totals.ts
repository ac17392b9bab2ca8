import { count } from '../io/words.js';
import type { Analyzer } from './analyzer.js';
import { topChart } from './charts.js';
import { gpuHeader } from './gpu/runs.js';
import { shortName, timeText } from './phrases.js';

const PROFILE_FORMATS = ['chrome', 'xplane', 'rocprofv3'];

/** For what no other analyzer knows: the traces of browsers, compilers and profiles of a CPU alone. */
export const spanTotals: Analyzer = {
  id: 'span_totals',
  title: 'Spans by name',
  description: 'Calls and time of each name in a profile without GPU work',
  basis: 'measured',
  needs: 'a profile without GPU work',
  appliesTo: (trace) =>
    trace.parts.some(({ format, extent }) => extent && PROFILE_FORMATS.includes(format)) &&
    !trace.parts.some(gpuHeader),
  compare: {
    metrics: { total_ms: 'lower' },
    tables: { names: { keys: ['name'], columns: { total_us: 'lower' } } },
  },

  async run(input) {
    const { trace } = input;
    const names = await input.table(`
      SELECT name, count(*) AS calls, sum(duration) / 1e3 AS total_us, max(duration) / 1e3 AS max_us
      FROM events GROUP BY name ORDER BY total_us DESC, name`);
    const { start, stop } = trace.extent!;
    const total_ms = Number(stop - start) / 1e6;
    const [{ name, total_us } = {}] = names.rows;
    const time = { field: 'total_us', title: 'Microseconds' };
    return {
      summary:
        `No GPU work. ${count(trace.summary.events, 'span')} of ${count(names.totalRows, 'name')} in ${timeText(total_ms)}. ` +
        `The largest is ${shortName(name)}, with ${timeText(Number(total_us) / 1e3)} over all threads, inner spans included.`,
      metrics: { total_ms, names: names.totalRows },
      tables: { names },
      charts: [topChart('Names with the most time', names.rows, 'name', time)],
    };
  },
};
