import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';
import { formatCell, isNumericColumn } from '../../../../schemas/display/cells.js';
import type { Block, TableBlock, TreeNode } from '../../../../schemas/view.js';
import type { Progress } from '../../io/context.js';
import { escapeHtml } from '../markup.js';
import { proseToHtml } from '../prose.js';
import { hasOwnWidth, viewBoxWidth } from '../svg-size.js';
import { placeText, truncationNote } from './wording.js';

// JupyterLab strips style sheets and CSS variables from untrusted notebooks. So styles are inline,
// text inherits its colour, and lines and fills are translucent, which suits light and dark alike.
const RULE = '1px solid rgba(128,128,128,0.35)';
const MONOSPACE = 'font-family:Menlo,Consolas,monospace';
const MUTED = 'opacity:0.7';
const SPACED = 'margin:0 0 8px 0';
const PREFORMATTED = `${MONOSPACE};font-size:12px;line-height:1.4;white-space:pre;overflow-x:auto`;
const SEVERITY_COLOURS: Record<Severity, string> = {
  error: '#e5484d',
  warning: '#c77c02',
  info: '#3b8eea',
};

/** MathJax would read the text between `$bits` and `$clog2` as a formula. */
const NO_MATH = 'tex2jax_ignore mathjax_ignore';
const LOCAL_ADDRESS = /(http:\/\/(?:127\.0\.0\.1|localhost):\d+\/[\w/?=&%-]*)/;
const SCROLL_AFTER_ROWS = 25;
const OPEN_TREE_LINES = 40;
const OPEN_DIAGNOSTICS = 8;

export type HtmlBlock = Exclude<Block, { type: 'chart' }>;

function tableToHtml(table: TableBlock): string {
  const styles = table.columns.map((_, column) =>
    isNumericColumn(table.rows, column) ? 'text-align:right' : 'text-align:left',
  );
  const head = table.columns.map(
    (name, column) => `<th style="${styles[column]}">${escapeHtml(name)}</th>`,
  );
  const rows = table.rows.map((row) => {
    const cells = row.map((cell, column) => {
      const font = table.codeColumns?.includes(column) ? `;${MONOSPACE}` : '';
      return `<td style="${styles[column]}${font}">${escapeHtml(formatCell(cell))}</td>`;
    });
    return `<tr>${cells.join('')}</tr>`;
  });
  const height = table.rows.length > SCROLL_AFTER_ROWS ? ';max-height:560px' : '';
  const note = truncationNote(table);
  return (
    `<div style="${SPACED};overflow:auto${height}"><table style="margin:0;table-layout:auto">` +
    `<thead><tr>${head.join('')}</tr></thead><tbody>${rows.join('\n')}</tbody></table></div>` +
    (note ? `<div style="${SPACED};${MUTED};font-size:12px">${note}</div>` : '')
  );
}

/** How many levels of a tree fit on a screen; those below start folded. */
function openLevels(roots: TreeNode[]): number {
  let levels = 0;
  let lines = roots.length;
  for (let nodes = roots; nodes.length > 0; levels++) {
    nodes = nodes.flatMap((node) => node.children);
    lines += nodes.length;
    if (lines > OPEN_TREE_LINES) break;
  }
  return Math.max(1, levels);
}

function treeToHtml(nodes: TreeNode[], levels: number): string {
  return nodes
    .map(({ label, note, children }) => {
      const aside = note
        ? ` <span style="${MUTED};margin-left:6px">${escapeHtml(note)}</span>`
        : '';
      const line = `<span style="${MONOSPACE}">${escapeHtml(label)}</span>${aside}`;
      if (children.length === 0) return `<div style="padding-left:14px">${line}</div>`;
      return (
        `<details${levels > 0 ? ' open' : ''}><summary style="cursor:pointer">${line}</summary>` +
        `<div style="margin-left:4px;padding-left:12px;border-left:${RULE}">` +
        `${treeToHtml(children, levels - 1)}</div></details>`
      );
    })
    .join('\n');
}

function diagnosticToHtml(diagnostic: Diagnostic): string {
  const { severity, message, code, sourceLine } = diagnostic;
  const colour = SEVERITY_COLOURS[severity];
  const place = placeText(diagnostic);
  const source = sourceLine
    ? `<div style="${PREFORMATTED};${MUTED}">${escapeHtml(sourceLine.trim())}</div>`
    : '';
  return (
    `<div style="margin:0 0 4px 0;padding:1px 8px;border-left:3px solid ${colour};font-size:13px">` +
    `<b style="color:${colour}">${severity}</b> ` +
    (place ? `<span style="${MONOSPACE};font-size:12px">${escapeHtml(place)}</span> ` : '') +
    `${escapeHtml(message)} <span style="${MUTED}">[${escapeHtml(code)}]</span>${source}</div>`
  );
}

function diagnosticsToHtml(items: Diagnostic[]): string {
  if (items.length === 0) return '';
  const lines = items.map(diagnosticToHtml);
  const rest = lines.splice(OPEN_DIAGNOSTICS);
  const folded =
    rest.length > 0
      ? `<details><summary style="cursor:pointer;${MUTED}">${rest.length} more</summary>${rest.join('\n')}</details>`
      : '';
  return `<div style="${SPACED}">${lines.join('\n')}${folded}</div>`;
}

/** As an image, a figure needs no trust, runs no script and keeps its ids to itself. */
export function figureToHtml(svg: string, text: string): string {
  const source = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  // An SVG with only a view box would be stretched to the width of the page.
  const width = !hasOwnWidth(svg) && viewBoxWidth(svg);
  const alternative = escapeHtml(text.split('\n')[0] ?? '');
  return (
    `<div style="${SPACED}"><img src="${source}" alt="${alternative}"${width ? ` width="${width}"` : ''} ` +
    `style="max-width:100%;margin:0;background-color:#ffffff;border-radius:4px"></div>`
  );
}

function link(address: string, text: string): string {
  return `<a href="${escapeHtml(address)}" target="_blank">${escapeHtml(text)}</a>`;
}

/** Only an address on this machine becomes a link: that of a service which a command has started. */
function textToHtml(text: string): string {
  const parts = text.split(LOCAL_ADDRESS);
  return parts.map((part, index) => (index % 2 ? link(part, part) : escapeHtml(part))).join('');
}

function fileToHtml(label: string, path: string): string {
  const address = path.split('/').map(encodeURIComponent).join('/');
  return `<div style="${SPACED}">${escapeHtml(label)}: ${link(address, path)}</div>`;
}

function blockToHtml(block: HtmlBlock): string {
  switch (block.type) {
    case 'heading': {
      // Not <h1> and its like, which would enter the notebook's table of contents.
      const size = (block.level ?? 1) <= 1 ? 17 : 14;
      return `<div style="margin:8px 0 6px 0;font-size:${size}px;font-weight:600">${escapeHtml(block.text)}</div>`;
    }
    case 'text':
      return `<div style="${SPACED};white-space:pre-wrap">${textToHtml(block.text)}</div>`;
    case 'prose':
      return `<div style="${SPACED}">${proseToHtml(block.markdown)}</div>`;
    case 'code':
      return `<div style="${SPACED};${PREFORMATTED};max-height:560px;padding:8px;border:${RULE};border-radius:4px">${escapeHtml(block.text)}</div>`;
    case 'table':
      return tableToHtml(block);
    case 'tree':
      return `<div style="${SPACED};font-size:13px;line-height:1.6">${treeToHtml(block.roots, openLevels(block.roots))}</div>`;
    case 'figure':
      return figureToHtml(block.svg, block.text);
    case 'file':
      return fileToHtml(block.label, block.path);
    case 'diagnostics':
      return diagnosticsToHtml(block.items);
  }
}

/** Blocks as a fragment for a notebook, with `footnote` in small type below them. */
export function blocksToHtml(blocks: readonly HtmlBlock[], footnote?: string): string {
  const parts = blocks.map(blockToHtml);
  if (footnote) {
    parts.push(
      `<div class="pccx-replay" style="${MONOSPACE};${MUTED};font-size:11px;white-space:pre-wrap">${escapeHtml(footnote)}</div>`,
    );
  }
  return `<div class="pccx-output ${NO_MATH}" style="text-align:left">${parts.join('\n')}</div>`;
}

export function progressToHtml({ label, done, total }: Progress, note?: string): string {
  const percent = done !== undefined && total ? Math.floor(Math.min(1, done / total) * 100) : null;
  const bar = `<progress max="100"${percent === null ? '' : ` value="${percent}"`} style="width:220px;vertical-align:middle"></progress>`;
  const below = note ? `<div style="${MUTED}">${escapeHtml(note)}</div>` : '';
  return `<div class="pccx-progress ${NO_MATH}">${bar} <span style="${MUTED};margin-left:6px">${escapeHtml(label)}${percent === null ? '' : ` ${percent}%`}</span>${below}</div>`;
}
