// What the HTML, text and Markdown forms of a view say alike.
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { TableBlock } from '../../../../schemas/view.js';
import { count, formatCount } from '../../io/words.js';

export function truncationNote({ rows, totalRows }: TableBlock): string | undefined {
  if (totalRows === undefined || totalRows <= rows.length) return undefined;
  return `Showing ${formatCount(rows.length)} of ${count(totalRows, 'row')}.`;
}

/** `file:line:column`, or as much of it as is known. */
export function placeText({ file, line, column }: Diagnostic): string {
  return [file, line, column].filter((part) => part !== null && part !== undefined).join(':');
}
