import type { Drawing, Figure } from '../model/drawing.js';
import type { Graph } from '../model/graph.js';
import { PAGE_WIDTH } from '../model/style.js';

export interface FittedFigure<Kind extends Graph> extends Figure {
  graph: Kind;
}

export interface Fit {
  /** The position of the candidate that was drawn. */
  choice: number;
  drawing: Drawing;
}

/** Scaled down to this share, the smallest text is still about 9 px. */
const MIN_SCALE = 0.84;
/** A reader will scroll down, so height counts for less than width. */
const PAGE_HEIGHT = 1500;
/** Less detail must earn its place with a clearly larger picture. */
const GAIN_FOR_LESS_DETAIL = 1.15;

function scaleOnPage({ width, height }: Drawing): number {
  return Math.min(PAGE_WIDTH / width, PAGE_HEIGHT / height);
}

async function* drawingsOf(graph: Graph): AsyncGenerator<Drawing> {
  if (graph.kind === 'state') {
    const { layOutStates } = await import('./states.js');
    yield await layOutStates(graph);
    return;
  }
  const { layOutFlow } = await import('./flow.js');
  yield await layOutFlow(graph, 'RIGHT');
  // Only a sideways picture has a left and a right to pin a block to.
  if (!graph.nodes.some(({ shape, pinned }) => shape === 'block' && pinned))
    yield await layOutFlow(graph, 'DOWN');
}

/** Of pictures of one thing, the most detailed first, lays out the first that is readable on a page; failing that, the most readable. */
export default async function fitToPage(candidates: Graph[]): Promise<Fit> {
  let best: Fit | undefined;
  for (const [choice, graph] of candidates.entries()) {
    for await (const drawing of drawingsOf(graph)) {
      if (scaleOnPage(drawing) >= MIN_SCALE) return { choice, drawing };
      const gain = best?.choice === choice ? 1 : GAIN_FOR_LESS_DETAIL;
      if (!best || scaleOnPage(drawing) > scaleOnPage(best.drawing) * gain)
        best = { choice, drawing };
    }
  }
  if (!best) throw new Error('fitToPage needs at least one candidate');
  return best;
}
