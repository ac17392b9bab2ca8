import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { narrow, PLACES_TO_MICROSECONDS } from '../../trace/time.js';
import type { Trace } from '../../trace/trace.js';
import type { Analyzer } from '../analyzer.js';
import { figure } from '../phrases.js';

/** Where a waveform holds NPU events, their analyzers give its length. */
function lengthOf({ unit, length, parts }: Trace): DataRow {
  if (unit === null || parts.some(({ npu }) => npu)) return {};
  if (unit === 'cycle') return { total_cycles: narrow(length) };
  return { total_ms: Number(length) / 10 ** (PLACES_TO_MICROSECONDS[unit] + 3) };
}

export const signalActivity: Analyzer = {
  id: 'signal_activity',
  title: 'Signal activity',
  description: 'How often and how long each one-bit signal of a waveform is 1',
  basis: 'measured',
  needs: 'a waveform',
  appliesTo: (trace) => trace.tables.includes('signals'),
  compare: {
    metrics: { total_cycles: 'lower', total_ms: 'lower' },
    tables: { signals: { keys: ['signal'], columns: { pulses: 'lower' } } },
  },

  async run(input) {
    const { trace } = input;
    const { variables, nets } = await trace.database.row<Record<'variables' | 'nets', number>>(
      'SELECT count(*) AS variables, count(DISTINCT signal) AS nets FROM signals',
    );
    const signals = await input.table(
      `SELECT track AS signal, count(*) AS pulses, sum(duration) AS high_time, high_time / $length AS high_share
      FROM events WHERE category = 'signal' GROUP BY track ORDER BY pulses DESC, signal`,
      { length: trace.length },
    );
    const [busiest] = signals.rows;
    const sentences = [
      `${count(variables, 'variable')} on ${count(nets, 'net')}, over ${figure(trace.length)} ${trace.unit === 'cycle' ? 'cycles' : trace.unit}.`,
      busiest
        ? `Of the one-bit nets, ${figure(signals.totalRows)} are ever 1; ${busiest.signal} most often, ${count(Number(busiest.pulses), 'time')}.`
        : '',
      trace.tables.includes('signal_changes') ? '' : '--raw decodes its buses.',
    ];
    return {
      summary: sentences.filter(Boolean).join(' '),
      metrics: { variables, nets, active_signals: signals.totalRows, ...lengthOf(trace) },
      tables: { signals },
    };
  },
};
