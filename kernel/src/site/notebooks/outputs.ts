import { stripVTControlCharacters } from 'node:util';
import { VIEW_MIME } from '../../../../schemas/display/channels.js';
import type { NotebookCell, NotebookOutput } from '../../../../schemas/notebook.js';
import { ViewModel, type WidgetBlock } from '../../../../schemas/view-model.js';
import { markLatex } from '../guides/formulas.js';
import { cellToHtml, type Piece } from '../guides/markdown.js';
import { sanitiseFigure, sanitiseOutput } from '../guides/sanitise.js';
import { type Content, Markup, markup } from '../html.js';
import { hasTag } from './load.js';

const PICTURES = {
  'image/svg+xml': 'svg',
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/gif': 'gif',
  'image/webp': 'webp',
};

type Display = Extract<NotebookOutput, { data: unknown }>;

export function ready(content: Content): Piece {
  return { type: 'markup', content };
}

export function textOf(value: unknown): string | undefined {
  return Array.isArray(value) ? value.join('') : typeof value === 'string' ? value : undefined;
}

/** After a carriage return, as from a progress bar, a line's later text covers the earlier. */
function asOverwritten(line: string): string {
  return line.split('\r').reduce((shown, later) => later + shown.slice(later.length));
}

function plainText(text: string): Piece[] {
  const plain = stripVTControlCharacters(text).split('\n').map(asOverwritten).join('\n').trimEnd();
  return plain === '' ? [] : [ready(markup`<pre>${plain}</pre>`)];
}

function picture({ data, metadata }: Display): Piece | undefined {
  const [mime, extension] = Object.entries(PICTURES).find(([each]) => textOf(data[each])) ?? [];
  if (!mime || !extension) return undefined;
  const isSvg = extension === 'svg';
  const { width } = (metadata[mime] ?? {}) as { width?: unknown };
  return {
    type: 'image',
    bytes: Buffer.from(textOf(data[mime])!, isSvg ? 'utf8' : 'base64'),
    extension,
    alt: textOf(data['text/plain'])?.split('\n')[0] ?? '',
    width: typeof width === 'number' && width >= 1 && width < 1e6 ? Math.round(width) : undefined,
  };
}

/** The richest form of an output that needs no script. */
function staticOutput(output: Display): Piece[] {
  const image = picture(output);
  if (image) return [image];
  const [html, markdown, latex, plain] = ['html', 'markdown', 'latex', 'plain'].map((type) =>
    textOf(output.data[`text/${type}`]),
  );
  const shown = [html, markdown && cellToHtml(markdown), latex && markLatex(latex)]
    .map((each) => sanitiseOutput(each ?? ''))
    .find(({ text }) => /<img|>[^<]*[^<\s]|^[^<\s]/.test(text));
  const json = output.data['application/json'];
  return shown ? [ready(shown)] : plainText(plain ?? JSON.stringify(json, null, 2) ?? '');
}

/** The widgets insert these strings as they are, and a notebook's outputs can be edited by anyone. */
function withoutScripts(block: WidgetBlock): WidgetBlock {
  if (block.type === 'html') return { ...block, html: sanitiseOutput(block.html).text };
  return block.type === 'diagram' ? { ...block, svg: sanitiseFigure(block.svg) } : block;
}

function piecesOf(output: NotebookOutput, cell: NotebookCell, withWidgets: boolean): Piece[] {
  if (output.output_type === 'stream')
    return hasTag(cell, `remove-${output.name}`) ? [] : plainText(output.text);
  if (output.output_type === 'error') return plainText(`${output.ename}: ${output.evalue}`);
  const saved = ViewModel.safeParse(output.data[VIEW_MIME]).data;
  if (!withWidgets || !saved) return staticOutput(output);
  const model = { ...saved, blocks: saved.blocks.map(withoutScripts) };
  // Without a `<`, nothing in the data can end the script element.
  const json = new Markup(JSON.stringify(model).replaceAll('<', '\\u003c'));
  return [
    ready(markup`<div class="pccx-widget"><script type="application/json">${json}</script>`),
    ...staticOutput(output),
    ready(markup`</div>`),
  ];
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

/** With `withWidgets`, pccx's own outputs are wrapped so that the widgets' script brings them to life. */
export function outputPieces(cell: NotebookCell, withWidgets: boolean): Piece[] {
  return joinStreams(cell.outputs).flatMap((output) => piecesOf(output, cell, withWidgets));
}
