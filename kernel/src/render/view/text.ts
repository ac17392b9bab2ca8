import stringWidth from 'string-width';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { formatCell, isNumericColumn } from '../../../../schemas/display/cells.js';
import type { Block, TableBlock, TreeNode } from '../../../../schemas/view.js';
import { maxOf } from '../../io/totals.js';
import { placeText, truncationNote } from './wording.js';

// eslint-disable-next-line no-control-regex -- a comment or a kernel name must not drive the terminal
const CONTROL_CHARACTERS = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f]/g;

/** `file:line:column: severity: message [code]`, then the source line where there is one. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { line, column, severity, message, code, sourceLine } = diagnostic;
  const place = placeText(diagnostic);
  const head = `${place ? `${place}: ` : ''}${severity}: ${message} [${code}]`;
  if (sourceLine === undefined) return head;
  const gutter = String(line ?? '').padStart(5);
  const expand = (text: string): string => text.replaceAll('\t', '    ');
  const indent = ' '.repeat(stringWidth(expand(sourceLine.slice(0, (column ?? 1) - 1))));
  return `${head}\n${gutter} | ${expand(sourceLine)}\n${' '.repeat(gutter.length)} | ${indent}^`;
}

function tableToText(table: TableBlock): string {
  const grid = [table.columns, ...table.rows.map((row) => row.map(formatCell))].map((row) =>
    row.map((cell) => cell.replace(/\s*\n\s*/g, ' ')),
  );
  const widths = table.columns.map((_, column) =>
    maxOf(grid, (row) => stringWidth(row[column] ?? '')),
  );
  const isNumeric = table.columns.map((_, column) => isNumericColumn(table.rows, column));
  const lines = grid.map((row) =>
    row
      .map((cell, column) => {
        const padding = ' '.repeat((widths[column] ?? 0) - stringWidth(cell));
        return isNumeric[column] ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
  lines.splice(1, 0, widths.map((width) => '-'.repeat(Math.min(width, 60))).join('  '));
  return [...lines, truncationNote(table)].filter((line) => line !== undefined).join('\n');
}

function treeLines(nodes: TreeNode[], indent: string | null): string[] {
  return nodes.flatMap((node, index) => {
    const isLast = index === nodes.length - 1;
    const branch = indent === null ? '' : `${indent}${isLast ? '└─ ' : '├─ '}`;
    const below = indent === null ? '' : `${indent}${isLast ? '   ' : '│  '}`;
    return [
      `${branch}${node.label}${node.note ? `  ${node.note}` : ''}`,
      ...treeLines(node.children, below),
    ];
  });
}

/** A terminal would show the backslashes that keep text from being read as Markdown. */
function withoutEscapes(markdown: string): string {
  return markdown.replace(
    /\\([!-/:-@[-`{-~])|(`+)[^`]*\2/g,
    (code: string, escaped: string | undefined) => escaped ?? code,
  );
}

function blockToText(block: Block): string {
  switch (block.type) {
    case 'heading':
    case 'text':
    case 'figure':
      return block.text;
    case 'code':
      return block.text.replace(/\n$/, '');
    case 'prose':
      return withoutEscapes(block.markdown);
    case 'table':
      return tableToText(block);
    case 'tree':
      return treeLines(block.roots, null).join('\n');
    case 'chart':
      return '';
    case 'file':
      return `${block.label}: ${block.path}`;
    case 'diagnostics':
      return block.items.map(formatDiagnostic).join('\n');
  }
}

/** A view for a terminal or a `text/plain` fallback: empty, or ending in a newline. */
export function blocksToText(blocks: readonly Block[]): string {
  const parts = blocks
    .map((block) =>
      block.type === 'code'
        ? blockToText(block)
        : blockToText(block).replace(CONTROL_CHARACTERS, ''),
    )
    .filter(Boolean);
  return parts.length > 0 ? `${parts.join('\n\n')}\n` : '';
}
