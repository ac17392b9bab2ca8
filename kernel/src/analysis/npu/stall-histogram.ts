import { count } from '../../io/words.js';
import { columnChart } from '../charts.js';
import { figure } from '../phrases.js';
import { npuAnalyzer } from './npu-analyzer.js';
import { durations, type Percentiles, percentilesOf, totals } from './scans.js';

const LONG_TAIL = 4;

export const stallHistogram = npuAnalyzer({
  id: 'stall_histogram',
  title: 'Stall lengths',
  description: 'Stalls of the MAC array by length, in powers of two',
  basis: 'measured',
  compare: { metrics: { stall_cycles: 'lower' } },

  async run(input) {
    const { events, cycles } = await input.shared(totals);

    if (events.SYSTOLIC_STALL === 0) {
      return {
        summary: 'The trace has no SYSTOLIC_STALL events.',
        metrics: { stalls: 0, stall_cycles: 0 },
      };
    }
    const { database } = input.trace;
    const stalls = `(FROM ${await input.shared(durations)} WHERE name = 'SYSTOLIC_STALL')`;
    const {
      mean_cycles,
      p50_cycles: median,
      max_cycles,
    } = await database.row<Percentiles>(percentilesOf(stalls));
    const { long } = await database.row<{ long: number }>(
      `SELECT coalesce(sum(events), 0) AS long FROM ${stalls} WHERE duration > ${LONG_TAIL} * $median::HUGEINT`,
      { median },
    );
    const buckets = await database.rows<
      Record<'from_cycles' | 'to_cycles' | 'stalls' | 'cycles', number>
    >(`
      SELECT if(duration = 0, 0, 1::BIGINT << (length(bin(duration)) - 1)) AS from_cycles,
        greatest(0, from_cycles - 1 + from_cycles) AS to_cycles,
        sum(events) AS stalls, sum(duration::HUGEINT * events) AS cycles
      FROM ${stalls} GROUP BY from_cycles ORDER BY from_cycles`);
    const bars = buckets.map(({ from_cycles: from, to_cycles: to, stalls }) => ({
      length: from === to ? `${from}` : `${from}–${to}`,
      stalls,
    }));
    const tail =
      long > 0 ? `Long tail: ${figure(long)} over ${LONG_TAIL} times the median.` : 'No long tail.';
    return {
      summary: `${count(events.SYSTOLIC_STALL, 'stall')}: mean ${figure(mean_cycles)} cycles, median ${figure(median)}, longest ${figure(max_cycles)}. ${tail}`,
      metrics: {
        stalls: events.SYSTOLIC_STALL,
        stall_cycles: cycles.SYSTOLIC_STALL,
        mean_cycles,
        median_cycles: median,
        max_cycles,
        long_stalls: long,
      },
      tables: { buckets },
      charts: [
        columnChart(
          'Stalls by length',
          bars,
          { field: 'length', title: 'Cycles' },
          { field: 'stalls', title: 'Stalls' },
        ),
      ],
    };
  },
});
