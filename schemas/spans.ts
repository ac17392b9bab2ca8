// Reads the Arrow form of a timeline's spans, in the kernel and in the browser alike.
import type { Data, Table, Utf8 } from 'apache-arrow';
import type { Span } from './figures.js';

const decoder = new TextDecoder();

/** Decoding is most of the cost of a window, and most rows repeat the text of the row before. */
function texts({ values, valueOffsets, length }: Data<Utf8>): string[] {
  const isRepeat = (row: number): boolean => {
    const start = valueOffsets[row]!;
    const size = valueOffsets[row + 1]! - start;
    if (row === 0 || start - valueOffsets[row - 1]! !== size) return false;
    for (let at = start; at < start + size; at++)
      if (values[at] !== values[at - size]) return false;
    return true;
  };
  let text = '';
  return Array.from({ length }, (_, row) => {
    if (!isRepeat(row))
      text = decoder.decode(values.subarray(valueOffsets[row], valueOffsets[row + 1]));
    return text;
  });
}

export function readSpans(table: Table): Span[] {
  const textColumn = (name: string): string[] =>
    (table.getChild(name)!.data as Data<Utf8>[]).flatMap(texts);
  const numbers = (name: string): ArrayLike<number | bigint> =>
    table.getChild(name)!.toArray() as ArrayLike<number | bigint>;
  const track = textColumn('track');
  const name = textColumn('name');
  const part = numbers('part');
  const start = numbers('start');
  const stop = numbers('stop');
  const events = numbers('events');
  const busy = numbers('busy');
  return Array.from({ length: table.numRows }, (_, row) => ({
    part: Number(part[row]),
    track: track[row]!,
    name: name[row]!,
    start: Number(start[row]),
    stop: Number(stop[row]),
    events: Number(events[row]),
    busy: Number(busy[row]),
  }));
}
