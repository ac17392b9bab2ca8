import type { Block, Cell } from '../../../../schemas/view.js';
import { count } from '../../io/words.js';

export type TableBlock = Extract<Block, { type: 'table' }>;

/** Fractions get six significant digits; `--json` has them in full. */
export function formatCell(cell: Cell): string {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return String(cell ?? '');
  return String(Math.abs(cell) >= 1e5 ? Number(cell.toFixed(1)) : Number(cell.toPrecision(6)));
}

export function isNumericColumn(table: TableBlock, column: number): boolean {
  const cells = table.rows.map((row) => row[column] ?? null).filter((cell) => cell !== null);
  return cells.length > 0 && cells.every((cell) => typeof cell === 'number');
}

export function truncationNote({ rows, totalRows }: TableBlock): string | undefined {
  if (totalRows === undefined || totalRows <= rows.length) return undefined;
  return `Showing ${rows.length.toLocaleString('en-US')} of ${count(totalRows, 'row')}.`;
}
