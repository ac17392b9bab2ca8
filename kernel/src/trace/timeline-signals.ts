/** A waveform's signals as tracks of a timeline. */
import type { Table } from 'apache-arrow';
import type { TimeRange, Track } from '../../../schemas/figures.js';
import { SIGNAL_CHANGES, SIGNALS } from '../../../schemas/trace-tables.js';
import { UserError } from '../io/errors.js';
import { quoteText } from './database/sql.js';
import type { Trace } from './trace.js';
import { findSignal } from './waveform/find-signal.js';

/** Starts the name of a signal's track, since its pulses may be spans on a track of its path. */
const SIGNAL_TRACK = 'signal ';

interface SignalRow {
  part: number;
  path: string;
  /** The net's first path. */
  net: string;
  width: number;
}

/** The variables of the trace's waveforms, those nearest to the top first. */
export async function listSignals(trace: Trace): Promise<SignalRow[]> {
  if (!trace.tables.includes(SIGNALS.name)) return [];
  return trace.database.rows<SignalRow>(
    `SELECT part, path, signal AS net, width FROM signals ORDER BY len(string_split(path, '.')), path, part`,
  );
}

/** `name` is a signal's path, or enough of the end of it to tell one net. */
export function signalTrack(signals: readonly SignalRow[], name: string): Track {
  if (signals.length === 0) throw new UserError('--signal needs a waveform, such as a VCD file.');
  const { part, path, net, width } = findSignal(signals, name, '--signal');
  const label = path.split('.').slice(-2).join('.');
  return {
    part,
    name: SIGNAL_TRACK + net,
    label,
    signal: { path: net, bits: width },
  };
}

/** Signals as spans, each named by its value. Changes within one pixel make one span. */
export function signalWindow(
  trace: Trace,
  { start, stop, pixels }: TimeRange & { pixels: number },
  tracks: readonly Pick<Track, 'part' | 'signal'>[],
): Promise<Table> {
  const clock = trace.unit === 'cycle' ? 'cycle' : 'time';
  const perPixel = Math.max(1, Math.floor((stop - start) / pixels));
  const wanted = tracks.map(
    ({ part, signal }) => `(part = ${part} AND signal = ${quoteText(signal?.path ?? '')})`,
  );
  return trace.database.arrow(`
    WITH pixels AS (
      SELECT part, '${SIGNAL_TRACK}' || signal AS track,
        arg_max(coalesce(text, lower(hex(value))), time) AS name,
        if(min(${clock}) < ${start}, max(${clock}), min(${clock})) AS start,
        if(min(${clock}) < ${start}, 1, count(*)) AS events
      FROM ${SIGNAL_CHANGES.name} WHERE ${clock} < ${stop} AND (${wanted.join(' OR ')})
      GROUP BY part, signal, if(${clock} < ${start}, -1, (${clock} - ${start}) // ${perPixel}))
    SELECT *, lead(start, 1, ${stop}) OVER (PARTITION BY part, track ORDER BY start) AS stop,
      0::DOUBLE AS busy
    FROM pixels ORDER BY part, track, start`);
}
