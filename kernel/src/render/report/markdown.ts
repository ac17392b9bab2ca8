import { formatCell, isNumericColumn } from '../../../../schemas/display/cells.js';
import type { Block, TableBlock } from '../../../../schemas/view.js';
import { codeBlock, escapeMarkdown, escapeParagraph, tableRow } from '../markdown.js';
import { blocksToText, formatDiagnostic } from '../view/text.js';
import { truncationNote } from '../view/wording.js';
import { type Report, reportBlocks } from './report.js';

function table(block: TableBlock): string {
  const note = truncationNote(block);
  return [
    tableRow(block.columns.map(escapeMarkdown)),
    tableRow(
      block.columns.map((_, column) => (isNumericColumn(block.rows, column) ? '--:' : '---')),
    ),
    ...block.rows.map((row) => tableRow(row.map((cell) => escapeMarkdown(formatCell(cell))))),
    ...(note ? ['', note] : []),
  ].join('\n');
}

function blockToMarkdown(block: Block): string {
  switch (block.type) {
    case 'heading':
      return `${'#'.repeat(block.level ?? 2)} ${escapeMarkdown(block.text)}`;
    case 'text':
      return escapeParagraph(block.text);
    case 'table':
      return table(block);
    case 'diagnostics':
      return block.items.map((item) => `- ${escapeParagraph(formatDiagnostic(item))}`).join('\n');
    case 'chart':
      return '';
    default:
      return codeBlock(blocksToText([block]).trimEnd());
  }
}

/** Text from the trace stays text. Charts are left out; their data is in the tables. */
export function markdownReport(report: Report): string {
  return `${reportBlocks(report).map(blockToMarkdown).filter(Boolean).join('\n\n')}\n`;
}
