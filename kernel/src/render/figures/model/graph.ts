import type { Label } from './words.js';

export type BlockClass = 'control' | 'compute' | 'memory' | 'bus';
export type Side = 'left' | 'right';

export interface GraphNode {
  /** Generated, so that it is safe in every output language. */
  id: string;
  shape: 'block' | 'port' | 'state' | 'start';
  /** The first line is the title of a block or a state; all lines of a port are alike. */
  lines: Label[];
  fill: BlockClass | 'port' | 'terminal' | 'alert';
  /** Not certain to exist, or not an instance or a state in its own right. */
  dashed?: boolean;
  /** Stands for several copies. */
  stacked?: boolean;
  /** A terminal state. */
  doubled?: boolean;
  /** Left is upstream, which is the top in a picture that flows downwards. */
  side?: Side;
  /** The user chose the side, so it is kept whichever way the picture flows. */
  pinned?: boolean;
  /** Id of the design unit that the node leads to. */
  link?: string;
  tooltip?: string;
}

export interface GraphEdge {
  from: string;
  to: string;
  lines: Label[];
  heads: 'forward' | 'both' | 'none';
  style: 'plain' | 'bus' | 'secondary' | 'alert';
  /** How much the line carries; heavy lines are kept short. */
  weight?: number;
  tooltip?: string;
}

/** What a figure says, before any geometry. Mermaid lays it out itself; the rest use a `Drawing`. */
export interface Graph {
  kind: 'flow' | 'state';
  title: Label;
  /** The name on a frame around the blocks. */
  frame?: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
}

export function distinctGraphs<Kind extends Graph>(graphs: Kind[]): Kind[] {
  return [...new Map(graphs.map((graph) => [JSON.stringify(graph), graph])).values()];
}

const CROWDED_EDGES = 150;

/** No layout brings it onto a page, and a thorough one takes a minute, so it gets a quick one. */
export function isCrowded({ edges }: Graph): boolean {
  return edges.length > CROWDED_EDGES;
}
