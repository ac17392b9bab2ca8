import type { Fsm, Module } from '../../../schemas/design.js';
import type { Context } from '../io/context.js';
import type { DesignIndex } from '../render/design-index.js';
import type { BlockGraph } from '../render/figures/block-diagram.js';
import type { FittedFigure } from '../render/figures/layout/fit.js';
import type { Layouts } from '../render/figures/layout/layouts.js';
import type { Figure } from '../render/figures/model/drawing.js';
import { blockDiagram, busTopology, stateChart } from '../render/figures/views.js';

/** A library has many top modules; the hierarchy page draws only the largest. */
export const MAX_DRAWN_TOPS = 6;

/** The figures that need a layout. They are made once, for all languages. */
export interface SiteFigures {
  blocks: Map<Module, FittedFigure<BlockGraph> | undefined>;
  buses: Map<Module, Figure | undefined>;
  charts: Map<Fsm, Figure>;
}

export async function layOutFigures(
  index: DesignIndex,
  layouts: Layouts,
  context: Context,
): Promise<SiteFigures> {
  const { modules } = index.design;
  const figures: SiteFigures = { blocks: new Map(), buses: new Map(), charts: new Map() };
  const jobs = [
    ...modules.map(async (module) =>
      figures.blocks.set(module, await blockDiagram(module, index, layouts)),
    ),
    ...index
      .tops()
      .slice(0, MAX_DRAWN_TOPS)
      .map(async (top) => figures.buses.set(top, await busTopology(top, index, layouts))),
    ...modules
      .flatMap(({ fsms }) => fsms)
      .map(async (fsm) => figures.charts.set(fsm, await stateChart(fsm, layouts))),
  ];
  let done = 0;
  await Promise.all(
    jobs.map((job) =>
      job.then(() =>
        context.progress({ label: 'Drawing figures', done: ++done, total: jobs.length }),
      ),
    ),
  );
  return figures;
}
