import type { MimeBundle } from '../../../../schemas/jupyter.js';
import type { Block } from '../../../../schemas/view.js';
import { chartToSvg } from '../chart.js';
import { blocksToHtml, figureToHtml, type HtmlBlock } from './html.js';
import { blocksToText } from './text.js';

export const VEGA_LITE_MIME = 'application/vnd.vegalite.v5+json';
/** Longer tables make a notebook slow to scroll and to save. */
const MOST_ROWS = 1000;

/**
 * JupyterLab shows neither the live chart nor SVG in an untrusted notebook, so the picture is there
 * as Markdown too. As HTML it would be preferred to the live chart everywhere.
 */
export async function chartBundle(spec: object, title: string): Promise<MimeBundle> {
  const svg = await chartToSvg(spec);
  const text = title ? `Chart: ${title}` : 'Chart';
  return {
    [VEGA_LITE_MIME]: spec,
    'image/svg+xml': svg,
    'text/markdown': figureToHtml(svg, text),
    'text/plain': text,
  };
}

function withinLimits(block: HtmlBlock): HtmlBlock {
  if (block.type !== 'table' || block.rows.length <= MOST_ROWS) return block;
  const { rows, totalRows = rows.length } = block;
  return { ...block, rows: rows.slice(0, MOST_ROWS), totalRows };
}

export function htmlBundle(view: readonly HtmlBlock[], footnote?: string): MimeBundle {
  const blocks = view.map(withinLimits);
  const text = [blocksToText(blocks).trimEnd(), footnote].filter(Boolean).join('\n\n');
  return { 'text/html': blocksToHtml(blocks, footnote), 'text/plain': text };
}

/** It has HTML too, because JupyterLab shows no SVG output in an untrusted notebook. */
export function figureBundle(svg: string, text: string): MimeBundle {
  return {
    ...htmlBundle([{ type: 'figure', svg, text }]),
    'image/svg+xml': svg,
    'text/plain': text || 'Figure',
  };
}

/** A view as notebook outputs: one for each picture, and one for each run of other blocks. */
export async function viewToBundles(
  view: readonly Block[],
  footnote?: string,
): Promise<MimeBundle[]> {
  const bundles: MimeBundle[] = [];
  let run: HtmlBlock[] = [];
  for (const block of view) {
    if (block.type !== 'chart' && block.type !== 'figure') {
      if (block.type !== 'diagnostics' || block.items.length > 0) run.push(block);
      continue;
    }
    if (run.length > 0) bundles.push(htmlBundle(run));
    run = [];
    bundles.push(
      block.type === 'chart'
        ? await chartBundle(block.spec, block.title)
        : figureBundle(block.svg, block.text),
    );
  }
  if (run.length > 0 || footnote) bundles.push(htmlBundle(run, footnote));
  return bundles;
}

/** A view as a single output, with its charts drawn as figures. */
export async function viewToBundle(view: readonly Block[], footnote?: string): Promise<MimeBundle> {
  const blocks = view.map(async (block): Promise<HtmlBlock> =>
    block.type === 'chart'
      ? { type: 'figure', svg: await chartToSvg(block.spec), text: '' }
      : block,
  );
  return htmlBundle(await Promise.all(blocks), footnote);
}
