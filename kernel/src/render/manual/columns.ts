import stringWidth from 'string-width';
import { maxOf, sum } from '../../io/totals.js';
import { BREAK_POINT } from './typesetter.js';

/** Characters of code that fit across a table, and what each cell's padding takes of them. */
const LINE_LENGTH = 94;
const PADDING = 3;
const MAX_UNBROKEN_LENGTH = 28;

/** Lets a long identifier break after an underscore or, failing that, anywhere. */
export function breakable(text: string): string {
  return text.replace(new RegExp(`\\S{${MAX_UNBROKEN_LENGTH + 1},}`, 'gu'), (word) =>
    (word.match(/[^_./]{1,16}[_./]?|[_./]/gu) ?? []).join(BREAK_POINT),
  );
}

/**
 * The columns' parts of a table's width, the same for both engines. Each gets room for its longest
 * word, and what is left goes to those with more to say.
 */
export function columnShares(rows: string[][]): number[] {
  const widest = (column: number, pieces: (text: string) => string[]): number =>
    PADDING +
    maxOf(
      rows.flatMap((row) => pieces(row[column] ?? '')),
      stringWidth,
      1,
    );
  const columns = [...(rows[0] ?? []).keys()];
  const least = columns.map((column) =>
    Math.min(
      widest(column, (text) => text.split(/\s+/)),
      MAX_UNBROKEN_LENGTH + PADDING,
    ),
  );
  const most = columns.map((column) =>
    Math.min(
      widest(column, (text) => [text]),
      LINE_LENGTH,
    ),
  );
  const wanted = sum(most) - sum(least);
  const granted = wanted > 0 ? Math.min(1, Math.max(0, LINE_LENGTH - sum(least)) / wanted) : 0;
  const widths = least.map((width, column) => width + ((most[column] ?? 0) - width) * granted);
  const spare = Math.max(0, LINE_LENGTH - sum(widths));
  const total = sum(widths) + spare;
  return widths.map(
    (width, column) => (column === widths.length - 1 ? width + spare : width) / total,
  );
}
