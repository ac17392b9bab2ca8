import type { Fsm, Module } from '../../../../schemas/design.js';
import type { DesignIndex } from '../design-index.js';
import { type BlockGraph, blockGraphs } from './block-diagram.js';
import { busGraphs } from './bus-topology.js';
import type { FittedFigure } from './layout/fit.js';
import type { Layouts } from './layout/layouts.js';
import type { Figure } from './model/drawing.js';
import { stateGraphs } from './state-chart.js';

/** Undefined for a module without active instances. */
export async function blockDiagram(
  module: Module,
  index: DesignIndex,
  layouts: Layouts,
): Promise<FittedFigure<BlockGraph> | undefined> {
  const graphs = blockGraphs(module, index);
  return graphs.length > 0 ? layouts.fit(graphs) : undefined;
}

/** Undefined when no bus under `top` joins two blocks. */
export async function busTopology(
  top: Module,
  index: DesignIndex,
  layouts: Layouts,
): Promise<Figure | undefined> {
  const graphs = busGraphs(top, index);
  return graphs.length > 0 ? layouts.fit(graphs) : undefined;
}

export function stateChart(fsm: Fsm, layouts: Layouts): Promise<Figure> {
  return layouts.fit(stateGraphs(fsm));
}
