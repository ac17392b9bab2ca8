import type { Block } from '../../../../schemas/view.js';
import { fenceFor } from '../../io/words.js';
import { formatCell, isNumericColumn, type TableBlock, truncationNote } from '../view/cells.js';
import { blocksToText, formatDiagnostic } from '../view/text.js';
import { type Report, reportBlocks } from './report.js';

// eslint-disable-next-line no-control-regex -- a name must not break a line or drive a terminal
const CONTROL_RUNS = /\s*[\u0000-\u001f\u007f-\u009f]+\s*/g;
/** An underscore inside a word means nothing to Markdown, so snake_case stays readable. */
const MARKUP = /[\\`*[\]<>|&$~{]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

function inline(text: string): string {
  return text.replace(CONTROL_RUNS, ' ').replace(MARKUP, '\\$&').trim();
}

export function paragraph(text: string): string {
  return inline(text)
    .replace(/^[#+=:-]/, '\\$&')
    .replace(/^(\d+)([.)] )/, '$1\\$2');
}

function fenced(text: string): string {
  const fence = fenceFor(text);
  return `${fence}\n${text.trimEnd()}\n${fence}`;
}

function table(block: TableBlock): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const note = truncationNote(block);
  return [
    line(block.columns.map(inline)),
    line(block.columns.map((_, column) => (isNumericColumn(block, column) ? '--:' : '---'))),
    ...block.rows.map((row) => line(row.map((cell) => inline(formatCell(cell))))),
    ...(note ? ['', note] : []),
  ].join('\n');
}

function blockToMarkdown(block: Block): string {
  switch (block.type) {
    case 'heading':
      return `${'#'.repeat(block.level ?? 2)} ${inline(block.text)}`;
    case 'text':
      return paragraph(block.text);
    case 'table':
      return table(block);
    case 'diagnostics':
      return block.items.map((item) => `- ${paragraph(formatDiagnostic(item))}`).join('\n');
    case 'chart':
      return '';
    default:
      return fenced(blocksToText([block]));
  }
}

/** Text from the trace stays text. Charts are left out; their data is in the tables. */
export function blocksToMarkdown(blocks: readonly Block[]): string {
  return `${blocks.map(blockToMarkdown).filter(Boolean).join('\n\n')}\n`;
}

export function markdownReport(report: Report): string {
  return blocksToMarkdown(reportBlocks(report));
}
