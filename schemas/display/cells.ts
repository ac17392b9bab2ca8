import type { Cell } from '../view.js';

/** Fractions get six significant digits; `--json` has them in full. */
export function formatCell(cell: Cell): string {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return String(cell ?? '');
  return String(Math.abs(cell) >= 1e5 ? Number(cell.toFixed(1)) : Number(cell.toPrecision(6)));
}
