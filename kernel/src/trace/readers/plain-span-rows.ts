/** Reads the rows that a testbench prints, several times faster than by splitting them into cells. */
import { NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import { MAX_CORES } from '../npu-events.js';
import { LINE_FEED, type LineShortcut } from './csv.js';
import type { SpanCollector, SpanColumns } from './spans.js';

const ZERO = 0x30;
const NINE = 0x39;
/** Any number of this length, and the sum of two, is exact. */
const MAX_DIGITS = 15;

const NAMES = NPU_EVENT_NAMES.map((name) => Uint16Array.from(Buffer.from(name)));

/** The type whose name stands at `at`, or 0. No name is the start of another. */
function typeAt(codes: Uint16Array, at: number): number {
  for (let type = 1; type < NAMES.length; type++) {
    const name = NAMES[type]!;
    let same = 0;
    while (same < name.length && name[same] === codes[at + same]) same++;
    if (same === name.length) return type;
  }
  return 0;
}

/** Takes a row of bare digits and one of the NPU's names, whose other cells are empty. */
export function plainSpanRows(
  delimiter: string,
  width: number,
  columns: SpanColumns,
  spans: SpanCollector<string>,
): LineShortcut {
  const separator = delimiter.charCodeAt(0);
  const isCount = Array.from({ length: width }, (_, column) =>
    [columns.core, columns.start, columns.duration, columns.stop].includes(column),
  );
  const counts = new Float64Array(width);
  return (codes, from) => {
    let type = 0;
    let at = from;
    for (let column = 0; column < width; column++) {
      if (column > 0 && codes[at++] !== separator) return -1;
      if (column === columns.name) {
        type = typeAt(codes, at);
        if (type === 0) return -1;
        at += NAMES[type]!.length;
      } else if (isCount[column]) {
        const first = at;
        let count = 0;
        for (let code; (code = codes[at]!) >= ZERO && code <= NINE; at++)
          count = count * 10 + (code - ZERO);
        if (at === first || at - first > MAX_DIGITS) return -1;
        counts[column] = count;
      }
    }
    const core = columns.core < 0 ? 0 : counts[columns.core]!;
    const start = counts[columns.start]!;
    const duration =
      columns.duration < 0 ? counts[columns.stop]! - start : counts[columns.duration]!;
    if (codes[at] !== LINE_FEED || core >= MAX_CORES || duration < 0) return -1;
    spans.addPlain(core, type, start, duration);
    return at;
  };
}
