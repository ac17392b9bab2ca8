import { inspect } from 'node:util';
import type { MimeBundle } from '../../../../schemas/jupyter.js';
import type { Cell } from '../../../../schemas/view.js';
import type { Result, Session } from '../../api/session.js';
import { asRows, type Rows } from '../../api/tables.js';
import { errorMessage } from '../../io/errors.js';
import { count, ellipsize } from '../../io/words.js';
import {
  chartBundle,
  figureBundle,
  htmlBundle,
  VEGA_LITE_MIME,
  viewToBundle,
} from '../../render/view/bundles.js';
import type { HtmlBlock } from '../../render/view/html.js';
import { chartTitle, inlineData, isVegaLite } from './charts.js';
import { ownBundle } from './own-bundle.js';
import { footnoteOf } from './results.js';

export const SHOWN_ROWS = 100;
const SHOWN_COLUMNS = 50;
const MAX_CELL_LENGTH = 200;
const MAX_TEXT_LENGTH = 20_000;

/** An object with this method, which returns a MIME bundle, draws itself. Deno's kernel has it too. */
export const DISPLAY = Symbol.for('Jupyter.display');

/** `first` can be sent at once, which keeps outputs in order; `final` replaces it. */
export interface Rendering {
  first: MimeBundle;
  final?: Promise<MimeBundle>;
}

function shortened(text: string, longest: number, note: string = ''): string {
  return text.length > longest ? ellipsize(text, longest) + note : text;
}

function plainText(value: unknown): string {
  const text = inspect(value, { depth: 3, breakLength: 100, maxStringLength: 5000 });
  return shortened(
    text,
    MAX_TEXT_LENGTH,
    ` (${count(text.length - MAX_TEXT_LENGTH, 'more character')})`,
  );
}

function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  const text =
    typeof value === 'string'
      ? value
      : inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: 8 });
  return shortened(text, MAX_CELL_LENGTH);
}

export function rowsToBlocks(source: Rows, limit: number = SHOWN_ROWS): HtmlBlock[] {
  const columns = source.columns.slice(0, SHOWN_COLUMNS);
  const rows = source.take(limit).map((row) => columns.map((column) => toCell(row[column])));
  const table: HtmlBlock = { type: 'table', columns, rows, totalRows: source.length };
  if (columns.length === source.columns.length) return [table];
  return [
    table,
    {
      type: 'text',
      text: `Showing ${columns.length} of ${count(source.columns.length, 'column')}.`,
    },
  ];
}

function renderChart(value: object): Rendering {
  const spec = inlineData(value);
  // The front end may still draw a chart that the kernel cannot, such as one with a `url`.
  const undrawn = (text: string): MimeBundle => ({ [VEGA_LITE_MIME]: spec, 'text/plain': text });
  const final = chartBundle(spec, chartTitle(spec)).catch((error: unknown) =>
    undrawn(errorMessage(error)),
  );
  return { first: { 'text/plain': '' }, final };
}

function renderResult(result: Exclude<Result, { kind: 'stream' }>): Rendering {
  const final = result.view().then((view) => viewToBundle(view, footnoteOf(result)));
  return { first: { 'text/plain': '' }, final };
}

function renderSvg(text: string): MimeBundle | undefined {
  if (/^\s*(<\?xml[^>]*>\s*)?<svg[\s>]/.test(text) && /(<\/svg>|\/>)\s*$/.test(text)) {
    const hasNamespace = /<svg[^>]*\sxmlns=/.test(text);
    const svg = hasNamespace
      ? text
      : text.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
    return figureBundle(svg.trim(), 'SVG image');
  }
  return undefined;
}

/** The richest form of a value that a notebook can show. */
export function renderValue(value: unknown, session: Session): Rendering {
  if (typeof value === 'string')
    return { first: renderSvg(value) ?? { 'text/plain': plainText(value) } };
  if (typeof value !== 'object' || value === null)
    return { first: { 'text/plain': plainText(value) } };
  const own = (value as { [DISPLAY]?: () => MimeBundle | Promise<MimeBundle> })[DISPLAY]?.();
  const withText = (given: unknown): MimeBundle => ({
    'text/plain': plainText(value),
    ...ownBundle(given),
  });
  if (own instanceof Promise) return { first: { 'text/plain': '' }, final: own.then(withText) };
  if (own) return { first: withText(own) };
  const result = session.resultOf(value);
  if (result && result.kind !== 'stream') return renderResult(result);
  const rows = asRows(value);
  if (rows && rows.columns.length > 0) return { first: htmlBundle(rowsToBlocks(rows)) };
  return isVegaLite(value) ? renderChart(value) : { first: { 'text/plain': plainText(value) } };
}
