import type { Block } from '../../../../schemas/view.js';
import { count } from '../../io/words.js';

export type TableBlock = Extract<Block, { type: 'table' }>;

export { formatCell } from '../../../../schemas/display/cells.js';

export function isNumericColumn(table: TableBlock, column: number): boolean {
  const cells = table.rows.map((row) => row[column] ?? null).filter((cell) => cell !== null);
  return cells.length > 0 && cells.every((cell) => typeof cell === 'number');
}

export function truncationNote({ rows, totalRows }: TableBlock): string | undefined {
  if (totalRows === undefined || totalRows <= rows.length) return undefined;
  return `Showing ${rows.length.toLocaleString('en-US')} of ${count(totalRows, 'row')}.`;
}
