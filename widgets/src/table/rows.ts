import { formatCell } from '../../../schemas/display/cells.js';
import { csvTextField } from '../../../schemas/display/csv.js';
import type { Cell } from '../../../schemas/view.js';

export interface Order {
  column: number;
  isDescending: boolean;
}

const collator = new Intl.Collator('en', { numeric: true });

/** The rows that hold every word of `filter`, in order. Empty cells come last either way. */
export function arrange(rows: readonly Cell[][], filter: string, order?: Order): Cell[][] {
  const words = filter.toLowerCase().split(/\s+/);
  const kept = rows.filter((row) => {
    const text = row.map(formatCell).join('\n').toLowerCase();
    return words.every((word) => text.includes(word));
  });
  if (!order) return kept;
  return kept.sort((leftRow, rightRow) => {
    const [left = null, right = null] = [leftRow[order.column], rightRow[order.column]];
    if (left === null || right === null) return Number(left === null) - Number(right === null);
    const difference =
      typeof left === 'number' && typeof right === 'number'
        ? left - right
        : collator.compare(String(left), String(right));
    return order.isDescending ? -difference : difference;
  });
}

/** A table holds an integer beyond 2^53 as text, which is a number all the same. */
function csvField(cell: Cell): string {
  return typeof cell === 'string' && !/^-\d+$/.test(cell) ? csvTextField(cell) : String(cell ?? '');
}

export function toCsv(columns: readonly string[], rows: readonly Cell[][]): string {
  return [columns, ...rows].map((row) => `${row.map(csvField).join(',')}\r\n`).join('');
}
