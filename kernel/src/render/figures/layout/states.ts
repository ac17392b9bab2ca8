import { instance, type Viz } from '@viz-js/viz';
import { groupBy } from '../../../io/groups.js';
import type { Box, Drawing, Point, Size } from '../model/drawing.js';
import { type Graph, type GraphEdge, isCrowded } from '../model/graph.js';
import { labelSize, nodeSize, paintEdge, paintNode, type Route } from './paint.js';

const POINTS_PER_INCH = 72;
const MARGIN = 12;

interface GraphvizLayout {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos: string }[];
}

let engine: Promise<Viz> | undefined;

/** The transitions that lead back to a state on the way from reset; they are drawn upwards. */
function returningEdges({ nodes, edges }: Graph): Set<GraphEdge> {
  const returning = new Set<GraphEdge>();
  const outgoing = groupBy(edges, ({ from }) => from);
  const isOnPath = new Map<string, boolean>();
  const visit = (id: string): void => {
    if (isOnPath.has(id)) return;
    isOnPath.set(id, true);
    for (const edge of outgoing.get(id) ?? []) {
      if (isOnPath.get(edge.to)) returning.add(edge);
      visit(edge.to);
    }
    isOnPath.set(id, false);
  };
  for (const { id } of nodes) visit(id);
  return returning;
}

function sizeAttributes({ width, height }: Size): string {
  return `width=${width / POINTS_PER_INCH}, height=${height / POINTS_PER_INCH}`;
}

/**
 * Graphviz gets only sizes and generated ids, so no name or guard is ever read as DOT. A label is a
 * node that its line runs through: set beside the line, it could be taken for a neighbour's.
 */
function toDot(graph: Graph): string {
  const returning = returningEdges(graph);
  const nodes = graph.nodes.map(
    (node) =>
      `${node.id} [${node.shape === 'start' ? 'shape=circle' : 'style=rounded'}, ${sizeAttributes(nodeSize(node))}];`,
  );
  const edges = graph.edges.flatMap((edge, index) => {
    const line = (id: string, from: string, to: string, hasHead: boolean, more: string): string =>
      returning.has(edge)
        ? `${to} -> ${from} [id=${id}, dir=${hasHead ? 'back' : 'none'}, ${more}];`
        : `${from} -> ${to} [id=${id}, dir=${hasHead ? 'forward' : 'none'}, weight=3, ${more}];`;
    if (edge.lines.length === 0)
      return [line(`head${index}`, edge.from, edge.to, true, 'minlen=2')];
    const [entry, exit] = returning.has(edge)
      ? ['tailport=s', 'headport=n']
      : ['headport=n', 'tailport=s'];
    return [
      `label${index} [${sizeAttributes(labelSize(edge))}];`,
      line(`tail${index}`, edge.from, `label${index}`, false, entry),
      line(`head${index}`, `label${index}`, edge.to, true, exit),
    ];
  });
  return [
    'digraph {',
    isCrowded(graph) ? 'graph [nslimit=1, nslimit1=1];' : '',
    'graph [nodesep=0.2, ranksep=0.3]; node [label="", shape=box, fixedsize=true]; edge [arrowsize=0.65];',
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

  const splines = new Map(layout.edges?.map(({ id, pos }) => [id, pos.split(' ')]));
  const centres = new Map(layout.objects?.map(({ name, pos }) => [name, pos]));
  const routeOf = (edge: GraphEdge, index: number): Route => {
    // The first entry is the tip of the arrow: `e,x,y` at the end of the spline, `s,x,y` at its start.
    const [tip = '', ...head] = splines.get(`head${index}`) ?? [];
    const inOrder = (points: string[]): Point[] =>
      (tip.startsWith('s') ? points.toReversed() : points).map(toPoint);
    const centre = centres.get(`label${index}`);
    return {
      points: inOrder(head),
      tip: toPoint(tip),
      label: centre === undefined ? undefined : centred(toPoint(centre), labelSize(edge)),
      lead: centre === undefined ? undefined : inOrder(splines.get(`tail${index}`) ?? []),
    };
  };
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
