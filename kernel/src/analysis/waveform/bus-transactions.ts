import { count } from '../../io/words.js';
import { type Analyzer, unavailable } from '../analyzer.js';
import { barChart } from '../charts.js';
import { figure } from '../phrases.js';

const CHARTED = 12;
/** SLVERR and DECERR. */
const IS_ERROR = 'response & 2 > 0';

type Totals = Record<'transactions' | 'bursts' | 'burst_bytes' | 'errors' | 'unfinished', number>;

export const busTransactions: Analyzer = {
  id: 'bus_transactions',
  title: 'Bus transactions',
  description: 'Bytes, latency and stalls of each AXI bus and valid/ready pair',
  basis: 'measured',
  needs: 'a waveform with a clock, read with --raw',
  appliesTo: (trace) => trace.tables.includes('bus_transactions'),
  compare: {
    tables: {
      buses: { keys: ['bus', 'kind'], columns: { mean_latency: 'lower', stall_cycles: 'lower' } },
    },
  },

  async run(input) {
    const { database } = input.trace;
    const totals = await database.row<Totals>(`
      SELECT count(*) AS transactions, count(*) FILTER (kind != 'transfer') AS bursts,
        coalesce(sum(bytes) FILTER (kind != 'transfer'), 0) AS burst_bytes, count(*) FILTER (${IS_ERROR}) AS errors,
        count(*) FILTER (kind != 'transfer' AND NOT complete) AS unfinished
      FROM bus_transactions`);
    if (totals.transactions === 0)
      return unavailable('no pair of signals named valid and ready was ever valid');
    const buses = await input.table(`
      SELECT bus, kind, count(*) AS transactions, sum(beats) AS beats, sum(bytes) AS bytes, avg(latency) AS mean_latency,
        max(latency) AS max_latency, sum(stall_cycles) AS stall_cycles, count(*) FILTER (${IS_ERROR}) AS errors
      FROM bus_transactions GROUP BY bus, kind ORDER BY stall_cycles DESC, bus, kind`);
    const [firstError] = await database.rows<{ part: number; start: number; stop: number }>(
      `SELECT part, start, stop FROM bus_transactions WHERE ${IS_ERROR} ORDER BY start, part, stop LIMIT 1`,
    );
    const { bus, stall_cycles: stalls } = buses.rows[0] as { bus: string; stall_cycles: number };
    const sentences = [
      `${count(totals.bursts, 'AXI transaction')} moved ${count(totals.burst_bytes, 'byte')}, beside ${count(totals.transactions - totals.bursts, 'other handshake')}.`,
      stalls > 0 ? `${bus} stalls most, for ${count(stalls, 'cycle')}.` : 'Nothing stalled.',
      firstError
        ? `${figure(totals.errors)} got an error response, the first from cycle ${firstError.start}.`
        : '',
      totals.unfinished > 0
        ? `${figure(totals.unfinished)} had not ended when the waveform did.`
        : '',
    ];
    const bars = buses.rows.slice(0, CHARTED).map((row) => ({
      ...row,
      label: `${String(row.bus).split('.').slice(-2).join('.')} ${row.kind}`,
    }));
    return {
      summary: sentences.filter(Boolean).join(' '),
      severity: firstError ? 'warning' : 'info',
      metrics: totals,
      tables: { buses },
      charts: [
        barChart(
          'Stalls on each bus',
          bars,
          { field: 'label', title: null },
          { field: 'stall_cycles', title: 'Cycles valid and not ready' },
        ),
      ],
      range: firstError ?? null,
    };
  },
};
