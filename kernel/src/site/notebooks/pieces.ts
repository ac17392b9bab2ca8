import { stripVTControlCharacters } from 'node:util';
import { VIEW_MIME } from '../../../../schemas/display.js';
import type { NotebookCell, NotebookFile, NotebookOutput } from '../../../../schemas/notebook.js';
import { ViewModel, type WidgetBlock } from '../../../../schemas/view-model.js';
import type { Catalogue } from '../catalogues/en.js';
import { cutMarkdown, lexerFor, markdownToHtml, type Piece } from '../guides/markdown.js';
import { sanitiseFigure, sanitiseOutput } from '../guides/sanitise.js';
import { type Content, Markup, markup } from '../html.js';
import { hasTag } from './load.js';

const BITMAPS = { 'image/png': 'png', 'image/jpeg': 'jpg', 'image/gif': 'gif' };

export interface NotebookStyle {
  words: Catalogue;
  /** Wraps pccx's own outputs so that the widgets' script brings them to life. */
  withWidgets: boolean;
}

function ready(content: Content): Piece {
  return { type: 'markup', content };
}

function textOf(value: unknown): string | undefined {
  return Array.isArray(value) ? value.join('') : typeof value === 'string' ? value : undefined;
}

function plainText(text: string): Piece[] {
  const plain = stripVTControlCharacters(text).trimEnd();
  return plain === '' ? [] : [ready(markup`<pre>${plain}</pre>`)];
}

/** The richest form of an output that needs no script. */
function staticOutput(data: Record<string, unknown>): Piece[] {
  const svg = textOf(data['image/svg+xml']);
  if (svg)
    return [
      {
        type: 'image',
        bytes: Buffer.from(svg),
        extension: 'svg',
        alt: textOf(data['text/plain'])?.split('\n')[0] ?? '',
      },
    ];
  for (const [mime, extension] of Object.entries(BITMAPS)) {
    const encoded = textOf(data[mime]);
    if (encoded)
      return [{ type: 'image', bytes: Buffer.from(encoded, 'base64'), extension, alt: '' }];
  }
  const html = textOf(data['text/html']) ?? markdownToHtml(textOf(data['text/markdown']) ?? '');
  const clean = sanitiseOutput(html);
  return /<img|>[^<]*[^<\s]|^[^<\s]/.test(clean.text)
    ? [ready(clean)]
    : plainText(textOf(data['text/plain']) ?? '');
}

/** The widgets insert these strings as they are, and a notebook's outputs can be edited by anyone. */
function withoutScripts(block: WidgetBlock): WidgetBlock {
  if (block.type === 'html') return { ...block, html: sanitiseOutput(block.html).text };
  return block.type === 'diagram' ? { ...block, svg: sanitiseFigure(block.svg) } : block;
}

function outputPieces(
  output: NotebookOutput,
  cell: NotebookCell,
  { withWidgets }: NotebookStyle,
): Piece[] {
  if (output.output_type === 'stream')
    return hasTag(cell, `remove-${output.name}`) ? [] : plainText(output.text);
  if (output.output_type === 'error') return plainText(`${output.ename}: ${output.evalue}`);
  const saved = ViewModel.safeParse(output.data[VIEW_MIME]).data;
  if (!withWidgets || !saved) return staticOutput(output.data);
  const model = { ...saved, blocks: saved.blocks.map(withoutScripts) };
  // Without a `<`, nothing in the data can end the script element.
  const json = new Markup(JSON.stringify(model).replaceAll('<', '\\u003c'));
  return [
    ready(markup`<div class="pccx-widget"><script type="application/json">${json}</script>`),
    ...staticOutput(output.data),
    ready(markup`</div>`),
  ];
}

function folded(pieces: Piece[], isHidden: boolean | undefined, summary: string): Piece[] {
  return isHidden && pieces.length > 0
    ? [ready(markup`<details><summary>${summary}</summary>`), ...pieces, ready(markup`</details>`)]
    : pieces;
}

/** A kernel sends a stream in pieces, which differ from run to run. */
function joinStreams(outputs: NotebookOutput[]): NotebookOutput[] {
  const joined: NotebookOutput[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    if (
      output.output_type === 'stream' &&
      last?.output_type === 'stream' &&
      last.name === output.name
    )
      last.text += output.text;
    else joined.push({ ...output });
  }
  return joined;
}

function codePieces(cell: NotebookCell, language: string, style: NotebookStyle): Piece[] {
  const { words } = style;
  const { source_hidden, outputs_hidden } = cell.metadata.jupyter ?? {};
  const lexer = cell.source.startsWith('%%sql')
    ? 'sql'
    : cell.source.startsWith('%')
      ? 'text'
      : (lexerFor(language) ?? 'text');
  const input: Piece[] =
    hasTag(cell, 'remove-input') || cell.source.trim() === ''
      ? []
      : [{ type: 'code', text: cell.source, language: lexer }];
  const outputs = hasTag(cell, 'remove-output')
    ? []
    : joinStreams(cell.outputs).flatMap((output) => outputPieces(output, cell, style));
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
    const [mime, data] =
      Object.entries(attachments[name] ?? attachments[name.replaceAll('%20', ' ')] ?? {})[0] ?? [];
    return mime ? `data:${mime};base64,${textOf(data)?.replace(/\s/g, '')}` : whole;
  });
}

/** A notebook as the parts of a page, with the usual hide and remove tags obeyed. Raw cells are left out. */
export function notebookPieces({ cells, metadata }: NotebookFile, style: NotebookStyle): Piece[] {
  return cells.flatMap((cell) => {
    if (hasTag(cell, 'remove-cell')) return [];
    const isHidden = hasTag(cell, 'hide-cell');
    if (cell.cell_type === 'code')
      return folded(
        codePieces(cell, metadata.kernelspec?.language ?? 'typescript', style),
        isHidden,
        style.words.showCell,
      );
    if (cell.cell_type !== 'markdown') return [];
    const text = withAttachments(cell);
    // A heading cannot stand inside a folded part, so there it is only HTML.
    return isHidden
      ? folded(
          [{ type: 'html', html: markdownToHtml(text), isParagraph: false }],
          true,
          style.words.showCell,
        )
      : cutMarkdown(text);
  });
}
