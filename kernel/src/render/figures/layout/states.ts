import { instance, type Viz } from '@viz-js/viz';
import type { Box, Drawing, Point, Size } from '../model/drawing.js';
import type { Graph, GraphEdge } from '../model/graph.js';
import { labelSize, nodeSize, paintEdge, paintNode, type Route } from './paint.js';

const POINTS_PER_INCH = 72;
const MARGIN = 12;

interface GraphvizLayout {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string; lp?: string }[];
}

let engine: Promise<Viz> | undefined;

/** Graphviz gets only sizes and generated ids, so no name or guard is ever read as DOT. */
function toDot(graph: Graph): string {
  const nodes = graph.nodes.map((node) => {
    const { width, height } = nodeSize(node);
    const shape = node.shape === 'start' ? 'shape=circle' : 'shape=box, style=rounded';
    return `${node.id} [${shape}, width=${width / POINTS_PER_INCH}, height=${height / POINTS_PER_INCH}];`;
  });
  const edges = graph.edges.map((edge, index) => {
    const { width, height } = labelSize(edge);
    const label = `<table border="0" cellpadding="0" cellspacing="0" fixedsize="true" width="${width + 4}" height="${height}"><tr><td></td></tr></table>`;
    return `${edge.from} -> ${edge.to} [id=e${index}${edge.lines.length > 0 ? `, label=<${label}>` : ''}];`;
  });
  return [
    'digraph {',
    'graph [nodesep=0.3, ranksep=0.32]; node [label="", fixedsize=true]; edge [arrowsize=0.65];',
    ...nodes,
    ...edges,
    '}',
  ].join('\n');
}

function centred(centre: Point, size: Size): Box {
  return { x: centre.x - size.width / 2, y: centre.y - size.height / 2, ...size };
}

/** Lays states out from top to bottom, with curved transitions. */
export async function layOutStates(graph: Graph): Promise<Drawing> {
  const viz = await (engine ??= instance());
  const layout = JSON.parse(viz.renderString(toDot(graph), { format: 'json0' })) as GraphvizLayout;
  const [left = 0, bottom = 0, right = 0, top = 0] = layout.bb.split(',').map(Number);
  const toPoint = (text: string): Point => {
    const [x = 0, y = 0] = text.split(',').slice(-2).map(Number);
    return { x: x - left + MARGIN, y: top - y + MARGIN };
  };

  const placedEdges = new Map(layout.edges?.map((edge) => [edge.id, edge]));
  const routeOf = (edge: GraphEdge, index: number): Route => {
    const { pos = '', lp } = placedEdges.get(`e${index}`) ?? {};
    // The first entry, `e,x,y`, is the tip of the arrow.
    const [tip, ...points] = pos.split(' ').map(toPoint);
    return { points, tip, label: lp ? centred(toPoint(lp), labelSize(edge)) : undefined };
  };
  const centres = new Map(layout.objects?.map(({ name, pos }) => [name, pos]));
  return {
    width: Math.ceil(right - left + 2 * MARGIN),
    height: Math.ceil(top - bottom + 2 * MARGIN),
    shapes: [
      ...graph.edges.map((edge, index) => paintEdge(edge, routeOf(edge, index))),
      ...graph.nodes.map((node) =>
        paintNode(node, centred(toPoint(centres.get(node.id) ?? ''), nodeSize(node))),
      ),
    ],
  };
}
