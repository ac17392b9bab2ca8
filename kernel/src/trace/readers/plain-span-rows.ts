/** Reads the rows that a testbench prints, several times faster than by splitting them into cells. */
import { MAX_CORES } from '../npu-events.js';
import { LINE_FEED, type LineShortcut } from './csv.js';
import { NAME_LENGTHS, npuTypeAt } from './npu-names.js';
import type { SpanCollector, SpanColumns } from './spans.js';

const ZERO = 0x30;
/** Any number of this length, and the sum of two, is exact. */
const MAX_DIGITS = 15;

/** Takes a row of bare digits and one of the NPU's names, whose other cells are empty. */
export function plainSpanRows(
  delimiter: string,
  width: number,
  columns: SpanColumns,
  spans: SpanCollector<string>,
): LineShortcut {
  const separator = delimiter.charCodeAt(0);
  const isCount = Uint8Array.from({ length: width }, (_, column) =>
    Number([columns.core, columns.start, columns.duration, columns.stop].includes(column)),
  );
  const nameColumn = columns.name;
  const counts = new Float64Array(width);
  return (view, from) => {
    let type = 0;
    let at = from;
    for (let column = 0; column < width; column++) {
      if (column > 0 && view.getUint8(at++) !== separator) return -1;
      if (column === nameColumn) {
        type = npuTypeAt(view, at);
        if (type === 0) return -1;
        at += NAME_LENGTHS[type]!;
      } else if (isCount[column] === 1) {
        const first = at;
        let count = 0;
        for (let digit; (digit = view.getUint8(at) - ZERO) >>> 0 < 10; at++)
          count = count * 10 + digit;
        if (at === first || at - first > MAX_DIGITS) return -1;
        counts[column] = count;
      }
    }
    const core = columns.core < 0 ? 0 : counts[columns.core]!;
    const start = counts[columns.start]!;
    const duration =
      columns.duration < 0 ? counts[columns.stop]! - start : counts[columns.duration]!;
    if (view.getUint8(at) !== LINE_FEED || core >= MAX_CORES || duration < 0) return -1;
    spans.addPlain(core, type, start, duration);
    return at;
  };
}
