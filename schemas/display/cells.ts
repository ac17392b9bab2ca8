import type { Cell } from '../view.js';

/** Fractions get six significant digits; `--json` has them in full. */
export function formatCell(cell: Cell): string {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return String(cell ?? '');
  return String(Math.abs(cell) >= 1e5 ? Number(cell.toFixed(1)) : Number(cell.toPrecision(6)));
}

export function isNumericColumn(rows: readonly Cell[][], column: number): boolean {
  const cells = rows.map((row) => row[column] ?? null).filter((cell) => cell !== null);
  return cells.length > 0 && cells.every((cell) => typeof cell === 'number');
}
