import { VIEW_MIME } from '../../../../schemas/display/channels.js';
import type { MimeBundle } from '../../../../schemas/jupyter.js';
import type { Block } from '../../../../schemas/view.js';
import { chartToSvg } from '../chart.js';
import { blocksToHtml, figureToHtml, type HtmlBlock } from './html.js';
import { viewToModel, withinRowLimit } from './model.js';
import { blocksToText } from './text.js';

type FigureBlock = Extract<Block, { type: 'figure' }>;

export const VEGA_LITE_MIME = 'application/vnd.vegalite.v5+json';

function chartText(title: string): string {
  return title ? `Chart: ${title}` : 'Chart';
}

/**
 * JupyterLab shows neither the live chart nor SVG in an untrusted notebook, so the picture is there
 * as Markdown too. As HTML it would be preferred to the live chart everywhere.
 */
export async function chartBundle(spec: object, title: string): Promise<MimeBundle> {
  const svg = await chartToSvg(spec);
  const text = chartText(title);
  return {
    [VIEW_MIME]: viewToModel([{ type: 'chart', title, spec: { ...spec } }]),
    [VEGA_LITE_MIME]: spec,
    'image/svg+xml': svg,
    'text/markdown': figureToHtml(svg, text),
    'text/plain': text,
  };
}

export function htmlBundle(view: readonly HtmlBlock[], footnote?: string): MimeBundle {
  const blocks = view.map(withinRowLimit);
  const text = [blocksToText(blocks).trimEnd(), footnote].filter(Boolean).join('\n\n');
  return {
    [VIEW_MIME]: viewToModel(blocks, footnote),
    'text/html': blocksToHtml(blocks, footnote),
    'text/plain': text,
  };
}

/** It has HTML too, because JupyterLab shows no SVG output in an untrusted notebook. */
export function figureBundle(
  svg: string,
  text: string,
  live: Pick<FigureBlock, 'diagram' | 'timeline'> = {},
): MimeBundle {
  return {
    ...htmlBundle([{ ...live, type: 'figure', svg, text }]),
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
        : figureBundle(block.svg, block.text, block),
    );
  }
  if (run.length > 0 || footnote) bundles.push(htmlBundle(run, footnote));
  return bundles;
}

/** For a page that runs no script. */
export async function withChartsDrawn(view: readonly Block[]): Promise<HtmlBlock[]> {
  const blocks: HtmlBlock[] = [];
  for (const block of view) {
    blocks.push(
      block.type === 'chart'
        ? { type: 'figure', svg: await chartToSvg(block.spec), text: chartText(block.title) }
        : block,
    );
  }
  return blocks;
}

/** A view as a single output, with its charts drawn as figures. */
export async function viewToBundle(view: readonly Block[], footnote?: string): Promise<MimeBundle> {
  const fallbacks = htmlBundle(await withChartsDrawn(view), footnote);
  return { ...fallbacks, [VIEW_MIME]: viewToModel(view, footnote) };
}
