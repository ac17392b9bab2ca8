import type { Block, Cell } from '../../../../schemas/view.js';
import { stringifyJson } from '../../io/json.js';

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
