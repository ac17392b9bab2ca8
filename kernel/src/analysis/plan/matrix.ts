import { decimalMarkOf, plainDecimal } from '../../io/decimals.js';
import { UserError } from '../../io/errors.js';
import { LIMITS } from '../../io/limits.js';
import type { Matrix } from './ring.js';

const NO_LINK = /^(|-|x|n\/a)$/i;

/** As against a name. `1,250` is a value, though not one that can be read. */
function isValue(cell: string): boolean {
  return NO_LINK.test(cell) || !Number.isNaN(Number(cell.replace(',', '')));
}

/** The cells of the table, without a title, notes or a Markdown fence, and with plain numbers. */
function rowsOf(text: string): string[][] {
  const lines = text.split(/\r\n|\r|\n/).filter((line) => !/^([\s,;]*$|\s*#|sep=|```)/.test(line));
  const unquoted = (lines.at(-1) ?? '').replace(/"[^"]*"/g, '').trim();
  const separator = [';', '\t', ','].find((mark) => unquoted.includes(mark));
  const cell = new RegExp(`(?<=^|${separator}) *(?:"[^"]*")?[^${separator}]*`, 'g');
  const rows = lines.map((line) =>
    (separator ? line.match(cell)! : line.trim().split(/\s+/)).map((each) =>
      each.trim().replace(/^"(.*)"$/, '$1'),
    ),
  );
  while (rows[0] && rows[0].slice(1).every((each) => each === '') && !isValue(rows[0][0]!))
    rows.shift();
  const mark = decimalMarkOf(rows.flat());
  return rows.map((row) =>
    row.map((each) => (isValue(plainDecimal(each, mark)) ? plainDecimal(each, mark) : each)),
  );
}

/** A square table of bandwidths, from row to column. Names may head the columns, the rows or both. */
export function parseMatrix(text: string, file: string): { matrix: Matrix; names: string[] } {
  const rows = rowsOf(text);
  // Spreadsheets may end every row with a separator.
  while (rows.length > 0 && rows.every((row) => row.at(-1) === ''))
    for (const row of rows) row.pop();
  const [first = []] = rows;
  const width = rows.at(-1)?.length ?? 0;
  const hasCorner =
    first[0] === '' && first.slice(1).every((cell, index) => cell === rows[index + 1]?.[0]);
  const hasHeader =
    hasCorner ||
    rows.length === width + 1 ||
    !first.slice(1).every(isValue) ||
    (!isValue(first[0] ?? '') && rows.length === width);
  const body = hasHeader ? rows.slice(1) : rows;
  const size = body.length;
  if (size < 2 || size > LIMITS.ringNodes)
    throw new UserError(
      `${file}: a ring needs 2 to ${LIMITS.ringNodes} rows of bandwidths, and this has ${size}.`,
    );
  const hasRowNames = width === size + 1 && (hasHeader || !isValue(body[0]![0]!));
  const matrix = body.map((row, from) => {
    const cells = hasRowNames ? row.slice(1) : row;
    if (cells.length !== size)
      throw new UserError(
        `${file}: row ${from + 1} has ${cells.length} values for ${size} rows. The table must be square.`,
      );
    return cells.map((cell, to) => {
      const value = from === to || NO_LINK.test(cell) ? 0 : Number(cell);
      if (Number.isFinite(value) && value >= 0) return value;
      throw new UserError(
        `${file}: row ${from + 1} has "${cell}". Give a bandwidth in plain digits, or 0 for no link. Names go in the first row and column only.`,
      );
    });
  });
  const columns = hasHeader ? first.slice(-size) : body.map((_, index) => String(index));
  const names = hasRowNames ? body.map(([name]) => name!) : columns;
  if (names.some((name, index) => hasHeader && name !== columns[index] && columns.includes(name)))
    throw new UserError(`${file}: its rows and columns are in different orders. Sort them alike.`);
  return { matrix, names };
}
