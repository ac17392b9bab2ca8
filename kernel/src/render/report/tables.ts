import type { DataRow } from '../../../../schemas/finding.js';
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

export interface TableOptions {
  columns?: readonly string[];
  /** The length of the table that `rows` are the start of. */
  totalRows?: number;
  /** Show no more than this. */
  mostRows?: number;
}

export function tableBlock(rows: readonly object[], options: TableOptions = {}): Block {
  const {
    columns = [...new Set(rows.flatMap(Object.keys))],
    totalRows = rows.length,
    mostRows,
  } = options;
  const shown = rows.slice(0, mostRows) as Record<string, unknown>[];
  return {
    type: 'table',
    columns: [...columns],
    rows: shown.map((row) => columns.map((column) => toCell(row[column]))),
    ...(totalRows > shown.length && { totalRows }),
  };
}

/** The same for a table that people read: text as long as a C++ kernel's name is cut, and stands last. */
export function readableTable(rows: readonly DataRow[], options: TableOptions): Block {
  const isLong = (value: unknown): value is string =>
    typeof value === 'string' && value.length > MAX_TEXT_LENGTH;
  const all = [...new Set(rows.flatMap(Object.keys))];
  const long = all.filter((column) => rows.some((row) => isLong(row[column])));
  const cut = (value: unknown): unknown =>
    isLong(value) ? ellipsize(value, MAX_TEXT_LENGTH) : value;
  return tableBlock(
    rows.map((row) => ({ ...row, ...Object.fromEntries(long.map((key) => [key, cut(row[key])])) })),
    { ...options, columns: [...all.filter((column) => !long.includes(column)), ...long] },
  );
}
