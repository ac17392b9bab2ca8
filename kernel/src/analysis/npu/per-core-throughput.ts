import { count } from '../../io/words.js';
import { columnChart, PERCENT_AXIS } from '../charts.js';
import { figure, percent } from '../phrases.js';
import { npuAnalyzer } from './npu-analyzer.js';
import { everyCore, totals } from './scans.js';

const UNEVEN = 0.25;

export const perCoreThroughput = npuAnalyzer({
  id: 'per_core_throughput',
  title: 'Throughput of each core',
  description: 'The share of the run in which each core computes, and its spread',
  basis: 'measured',
  compare: { tables: { cores: { keys: ['core'], columns: { mac_share: 'higher' } } } },

  async run(input, { length, cores }) {
    const shares = `SELECT core, mac_cycles, mac_cycles / $length AS mac_share FROM ${everyCore(await input.shared(totals))}`;
    const { mean, deviation, idle, least } = await input.trace.database.row<
      Record<'mean' | 'deviation' | 'idle' | 'least', number>
    >(
      `SELECT avg(mac_share ORDER BY core) AS mean, stddev_pop(mac_cycles ORDER BY core) / $length AS deviation,
        count(*) FILTER (mac_cycles = 0) AS idle, first(core ORDER BY mac_cycles, core) AS least FROM (${shares})`,
      { length },
    );
    const table = await input.table(`${shares} ORDER BY core`, { length });
    const isUneven = deviation > UNEVEN * mean;
    const spread = isUneven ? `Uneven: core ${least} computes least.` : 'The load is even.';
    return {
      summary:
        cores === 1
          ? `The one core computes for ${percent(mean)} of the run.`
          : `${count(cores, 'core')} compute for ${percent(mean)} of the run on average, with a deviation of ${figure(deviation * 100)} points` +
            `${idle > 0 ? `; ${figure(idle)} never do` : ''}. ${spread}`,
      metrics: {
        cores,
        mean_share: mean,
        deviation_points: deviation * 100,
        idle_cores: idle,
        uneven: isUneven,
      },
      tables: { cores: table },
      charts:
        cores === 1
          ? []
          : [
              columnChart(
                'MAC share of each core',
                table.rows,
                { field: 'core', title: 'Core' },
                { field: 'mac_share', title: null, ...PERCENT_AXIS },
              ),
            ],
    };
  },
});
