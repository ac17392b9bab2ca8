import { createRequire } from 'node:module';
import type { ELK, ElkExtendedEdge, ElkNode, ElkPort, LayoutOptions } from 'elkjs/lib/elk-api.js';
import type { Box, Drawing, Point, Shape } from '../model/drawing.js';
import type { Graph, GraphEdge, GraphNode } from '../model/graph.js';
import { FONT_SIZES, OUTLINE, PANEL } from '../model/style.js';
import { textWidth } from './measure.js';
import { flowOrder } from './order.js';
import { labelSize, nodeSize, paintEdge, paintNode, type Route } from './paint.js';
import { straightenSideTags } from './side-tags.js';

export type FlowDirection = 'RIGHT' | 'DOWN';

const MAX_SEEDS = 5;
const MARGIN = 16;
const FRAME_TITLE_HEIGHT = 22;
/** Room along a block's side for each line that meets it. */
const PIN_PITCH = 14;

let engine: ELK | undefined;

function elk(): ELK {
  const Engine = createRequire(import.meta.url)('elkjs/lib/elk.bundled.js') as new () => ELK;
  return (engine ??= new Engine());
}

/** Where each node comes in the flow. Lines are routed from lower to higher, whichever way they point. */
function ranks(graph: Graph): Map<string, number> {
  const order = flowOrder(graph);
  const rankOf = ({ id, shape, side, pinned }: GraphNode): number => {
    const outward = side === 'left' ? -1 : 1;
    if (shape === 'port') return outward * (pinned ? 4 : 3) * graph.nodes.length;
    return order.indexOf(id) + (pinned ? outward * graph.nodes.length : 0);
  };
  return new Map(graph.nodes.map((node) => [node.id, rankOf(node)]));
}

function elkEdge(edge: GraphEdge, index: number, isBackwards: boolean): ElkExtendedEdge {
  const label = {
    text: '.',
    ...labelSize(edge),
    layoutOptions: { 'elk.edgeLabels.inline': 'true' },
  };
  return {
    id: `e${index}`,
    sources: [isBackwards ? edge.to : edge.from],
    targets: [isBackwards ? edge.from : edge.to],
    labels: edge.lines.length > 0 ? [label] : [],
  };
}

function elkNode(node: GraphNode, edges: ElkExtendedEdge[], direction: FlowDirection): ElkNode {
  const [incoming, outgoing] = (['targets', 'sources'] as const).map(
    (end) => edges.filter((edge) => edge[end][0] === node.id).length,
  ) as [number, number];
  const size = nodeSize(node);
  const across = direction === 'RIGHT' ? 'height' : 'width';
  const pins = Math.max(incoming, outgoing);
  if (pins > 1) size[across] = Math.max(size[across], (pins + 1) * PIN_PITCH);
  const layoutOptions: LayoutOptions = {};
  // A block may grow so that its lines run straight, as it would in a drawing made by hand.
  if (node.shape === 'block')
    layoutOptions['elk.layered.nodePlacement.networkSimplex.nodeFlexibility'] = 'NODE_SIZE';
  // ELK refuses the outermost layer to a node with a line that leads further out.
  if (node.pinned && (node.side === 'left' ? incoming : outgoing) === 0) {
    layoutOptions['elk.layered.layering.layerConstraint'] = node.side === 'left' ? 'FIRST' : 'LAST';
  }
  return { id: node.id, ...size, layoutOptions };
}

function elkPort(node: GraphNode): ElkPort {
  return {
    id: node.id,
    ...nodeSize(node),
    layoutOptions: { 'elk.port.side': node.side === 'left' ? 'WEST' : 'EAST' },
  };
}

function frameOptions(graph: Graph, direction: FlowDirection): LayoutOptions {
  return {
    'elk.algorithm': 'layered',
    'elk.direction': direction,
    'elk.edgeRouting': 'ORTHOGONAL',
    'elk.portConstraints': 'FIXED_SIDE',
    'elk.padding': `[top=${MARGIN + (graph.frame ? FRAME_TITLE_HEIGHT : 0)},left=${MARGIN},bottom=${MARGIN},right=${MARGIN}]`,
    'elk.spacing.nodeNode': '16',
    'elk.spacing.edgeNode': '12',
    'elk.spacing.edgeEdge': '10',
    'elk.spacing.edgeLabel': '2',
    'elk.spacing.portPort': String(PIN_PITCH - 2),
    'elk.spacing.portsSurrounding': '[top=8,left=8,bottom=8,right=8]',
    'elk.spacing.componentComponent': '20',
    'elk.layered.spacing.nodeNodeBetweenLayers': graph.edges.some((edge) => edge.lines.length > 0)
      ? '24'
      : '30',
    'elk.layered.spacing.edgeNodeBetweenLayers': '14',
    'elk.layered.spacing.edgeEdgeBetweenLayers': '8',
    'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  };
}

function paintFrame(name: string, frame: Box): Shape[] {
  return [
    { type: 'box', ...frame, fill: PANEL, stroke: OUTLINE },
    {
      type: 'text',
      x: frame.x + 10,
      y: frame.y + 19,
      text: name,
      size: FONT_SIZES.title + 1,
      bold: true,
      anchor: 'start',
    },
  ];
}

async function attempt(
  graph: Graph,
  direction: FlowDirection,
  seed: number,
): Promise<{ drawing: Drawing; detours: number }> {
  const rank = ranks(graph);
  const isBackwards = ({ from, to }: GraphEdge): boolean =>
    (rank.get(from) ?? 0) > (rank.get(to) ?? 0);
  const edges = graph.edges.map((edge, index) => elkEdge(edge, index, isBackwards(edge)));
  const isOnFrame = ({ shape, pinned }: GraphNode): boolean => shape === 'port' && pinned === true;
  const request: ElkNode = {
    id: 'frame',
    layoutOptions: { ...frameOptions(graph, direction), 'elk.randomSeed': String(seed) },
    ports: graph.nodes.filter(isOnFrame).map(elkPort),
    children: graph.nodes
      .filter((node) => !isOnFrame(node))
      .map((node) => elkNode(node, edges, direction)),
    edges,
  };
  const { children: [placed = request] = [] } = await elk().layout<ElkNode>({
    id: 'root',
    layoutOptions: { 'elk.algorithm': 'fixed' },
    children: [request],
  });

  const overhang = (side: GraphNode['side']): number =>
    Math.max(
      0,
      ...graph.nodes
        .filter((node) => isOnFrame(node) && node.side === side)
        .map((node) => nodeSize(node).width),
    );
  const origin = { x: overhang('left') + 1, y: 1 };
  const shifted = ({ x = 0, y = 0 }: Partial<Point>): Point => ({
    x: x + origin.x,
    y: y + origin.y,
  });
  const boxOf = (item: Partial<Box> = {}): Box => ({
    ...shifted(item),
    width: item.width ?? 0,
    height: item.height ?? 0,
  });

  const placedEdges = new Map(placed.edges?.map((edge) => [edge.id, edge]));
  const routes = new Map<GraphEdge, Route>();
  graph.edges.forEach((edge, index) => {
    const { sections: [section] = [], labels: [label] = [] } = placedEdges.get(`e${index}`) ?? {};
    if (!section) return;
    const points = [section.startPoint, ...(section.bendPoints ?? []), section.endPoint].map(
      shifted,
    );
    routes.set(edge, {
      points: isBackwards(edge) ? points.reverse() : points,
      label: label && boxOf(label),
    });
  });
  const boxes = new Map(
    [...(placed.children ?? []), ...(placed.ports ?? [])].map((item) => [item.id, boxOf(item)]),
  );

  const titleWidth = textWidth(graph.frame ?? '', FONT_SIZES.title + 1, true) + 20;
  const frame = {
    ...origin,
    width: Math.max(placed.width ?? 0, overhang('right') > 0 ? 0 : titleWidth),
    height: placed.height ?? 0,
  };
  const detours = direction === 'DOWN' ? straightenSideTags(graph, { boxes, routes }, frame) : 0;
  const nodes = graph.nodes.map((node) => paintNode(node, boxes.get(node.id) ?? boxOf()));
  const lines = [...routes].map(([edge, route]) => paintEdge(edge, route, PANEL));
  const drawing = {
    width: Math.ceil(origin.x + frame.width + overhang('right') + 1),
    height: Math.ceil(frame.height + 2),
    shapes: [...(graph.frame ? paintFrame(graph.frame, frame) : []), ...nodes, ...lines],
  };
  return { drawing, detours };
}

/** Lays blocks out in layers, with orthogonal lines. Pinned ports stand on the frame's left and right. */
export async function layOutFlow(graph: Graph, direction: FlowDirection): Promise<Drawing> {
  // ELK orders blocks with no regard for ports on the sides, so another seed may suit them better.
  let best = await attempt(graph, direction, 1);
  for (let seed = 2; best.detours > 0 && seed <= MAX_SEEDS; seed++) {
    const next = await attempt(graph, direction, seed);
    if (next.detours < best.detours) best = next;
  }
  return best.drawing;
}
