import GithubSlugger from 'github-slugger';
import type { NotebookCell, NotebookFile } from '../../../../schemas/notebook.js';
import { withoutFrontMatter } from '../../io/words.js';
import type { Catalogue } from '../catalogues/en.js';
import { cellToHtml, cutCell, lexerFor, type Piece } from '../guides/markdown.js';
import { decodeAddress } from '../guides/sanitise.js';
import { markup } from '../html.js';
import { hasTag } from './load.js';
import { outputPieces, ready, textOf } from './outputs.js';

/** A raw cell belongs on the page if it is meant for one of these, or for none in particular. */
const RAW_FORMATS = ['', 'text/markdown', 'text/html'];

export interface NotebookStyle {
  words: Catalogue;
  /** Wraps pccx's own outputs so that the widgets' script brings them to life. */
  withWidgets: boolean;
}

function folded(pieces: Piece[], isHidden: boolean | undefined, summary: string): Piece[] {
  return isHidden && pieces.length > 0
    ? [ready(markup`<details><summary>${summary}</summary>`), ...pieces, ready(markup`</details>`)]
    : pieces;
}

function lexerOf({ source }: NotebookCell, language: string): string {
  if (source.startsWith('%%sql')) return 'sql';
  return source.startsWith('%') ? 'text' : (lexerFor(language) ?? 'text');
}

function codePieces(cell: NotebookCell, language: string, style: NotebookStyle): Piece[] {
  const { words } = style;
  const { source_hidden, outputs_hidden = cell.metadata.collapsed } = cell.metadata.jupyter ?? {};
  const input: Piece[] =
    hasTag(cell, 'remove-input') || cell.source.trim() === ''
      ? []
      : [{ type: 'code', text: cell.source, language: lexerOf(cell, language) }];
  const outputs = hasTag(cell, 'remove-output') ? [] : outputPieces(cell, style.withWidgets);
  const framed =
    outputs.length > 0
      ? [ready(markup`<div class="pccx-cell-output">`), ...outputs, ready(markup`</div>`)]
      : [];
  return [
    ...folded(input, hasTag(cell, 'hide-input') || source_hidden, words.showCode),
    ...folded(framed, hasTag(cell, 'hide-output') || outputs_hidden, words.showOutput),
  ];
}

function withAttachments({ source, attachments }: NotebookCell): string {
  return source.replace(/attachment:([^\s)"']+)/g, (whole, name: string) => {
    const forms = Object.entries(attachments[name] ?? attachments[decodeAddress(name)] ?? {});
    const [mime, data] = forms.find(([type]) => type.startsWith('image/')) ?? [];
    const text = textOf(data);
    if (text === undefined) return whole;
    // An SVG may be held as its text.
    const encoded = text.includes('<') ? Buffer.from(text).toString('base64') : text;
    return `data:${mime};base64,${encoded.replace(/\s/g, '')}`;
  });
}

/** Undefined for a cell that has no text for the page. */
function markdownOf(cell: NotebookCell): string | undefined {
  if (cell.cell_type === 'markdown') return withAttachments(cell);
  const { raw_mimetype: rawType = '', format = rawType } = cell.metadata;
  return cell.cell_type === 'raw' && RAW_FORMATS.includes(format)
    ? withoutFrontMatter(withAttachments(cell))
    : undefined;
}

/** A notebook as the parts of a page, with the usual hide and remove tags obeyed. */
export function notebookPieces({ cells, metadata }: NotebookFile, style: NotebookStyle): Piece[] {
  const language = metadata.language_info?.name ?? metadata.kernelspec?.language ?? 'typescript';
  const { showCell } = style.words;
  const slugger = new GithubSlugger();
  return cells.flatMap((cell) => {
    if (hasTag(cell, 'remove-cell')) return [];
    const isHidden = hasTag(cell, 'hide-cell');
    if (cell.cell_type === 'code')
      return folded(codePieces(cell, language, style), isHidden, showCell);
    const text = markdownOf(cell);
    if (text === undefined) return [];
    // A heading cannot stand inside a folded part, so there it is only HTML.
    return isHidden
      ? folded([{ type: 'html', html: cellToHtml(text), isParagraph: false }], true, showCell)
      : cutCell(text, slugger);
  });
}
