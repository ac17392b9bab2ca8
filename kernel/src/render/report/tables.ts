import type { DataRow, Finding } from '../../../../schemas/finding.js';
import type { Block, Cell } from '../../../../schemas/view.js';
import { stringifyJson } from '../../io/json.js';
import { ellipsize } from '../../io/words.js';

const MAX_TEXT_LENGTH = 160;

/** A view holds no BigInt, list or struct, so those become text. */
export function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return null;
  return typeof value === 'object' || typeof value === 'bigint'
    ? stringifyJson(value)
    : (value as Cell);
}

/** Every key that any row has, in order of first appearance. */
export function columnsOf(rows: readonly object[]): string[] {
  return [...new Set(rows.flatMap(Object.keys))];
}

export interface TableOptions {
  columns?: readonly string[];
  /** The length of the table that `rows` are the start of. */
  totalRows?: number;
  /** Show no more than this. */
  maxRows?: number;
}

export function tableBlock(rows: readonly object[], options: TableOptions = {}): Block {
  const { columns = columnsOf(rows), totalRows = rows.length, maxRows } = options;
  const shown = rows.slice(0, maxRows) as Record<string, unknown>[];
  return {
    type: 'table',
    columns: [...columns],
    rows: shown.map((row) => columns.map((column) => toCell(row[column]))),
    ...(totalRows > shown.length && { totalRows }),
  };
}

/** The same for a table that people read: text as long as a C++ kernel's name is cut, and stands last. */
function readableTable(rows: readonly DataRow[], options: TableOptions): Block {
  const isLong = (value: unknown): value is string =>
    typeof value === 'string' && value.length > MAX_TEXT_LENGTH;
  const all = columnsOf(rows);
  const long = all.filter((column) => rows.some((row) => isLong(row[column])));
  const cut = (value: unknown): unknown =>
    isLong(value) ? ellipsize(value, MAX_TEXT_LENGTH) : value;
  return tableBlock(
    rows.map((row) => ({ ...row, ...Object.fromEntries(long.map((key) => [key, cut(row[key])])) })),
    { ...options, columns: [...all.filter((column) => !long.includes(column)), ...long] },
  );
}

/** The tables of a finding or a comparison, each under its name. Empty ones are left out. */
export function namedTableBlocks(
  { tables, totalRows }: Pick<Finding, 'tables' | 'totalRows'>,
  maxRows: number | undefined,
): Block[] {
  return Object.entries(tables)
    .filter(([, rows]) => rows.length > 0)
    .flatMap(([name, rows]): Block[] => [
      { type: 'heading', level: 3, text: name },
      readableTable(rows, { totalRows: totalRows[name], maxRows }),
    ]);
}
