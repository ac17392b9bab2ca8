import { createRequire } from 'node:module';
import type { ELK, ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js';
import type { Box, Drawing, Shape } from '../model/drawing.js';
import type { Graph, GraphEdge, GraphNode } from '../model/graph.js';
import { FONT_SIZES, OUTLINE, PANEL } from '../model/style.js';
import { textWidth } from './measure.js';
import { labelSize, nodeSize, paintEdge, paintNode } from './paint.js';

export type FlowDirection = 'RIGHT' | 'DOWN';

const MARGIN = 16;
const FRAME_TITLE_HEIGHT = 22;
/** Room along a block's side for each line that meets it. */
const PIN_PITCH = 13;

let engine: ELK | undefined;

function elk(): ELK {
  const Engine = createRequire(import.meta.url)('elkjs/lib/elk.bundled.js') as new () => ELK;
  return (engine ??= new Engine());
}

function elkNode(node: GraphNode, graph: Graph, direction: FlowDirection): ElkNode {
  const size = nodeSize(node);
  const pins = Math.max(
    graph.edges.filter((edge) => edge.from === node.id).length,
    graph.edges.filter((edge) => edge.to === node.id).length,
  );
  const across = direction === 'RIGHT' ? 'height' : 'width';
  size[across] = Math.max(size[across], (pins + (node.shape === 'port' ? 0 : 1)) * PIN_PITCH);
  const layer =
    node.side &&
    `${node.side === 'left' ? 'FIRST' : 'LAST'}${node.shape === 'port' ? '_SEPARATE' : ''}`;
  return {
    id: node.id,
    ...size,
    layoutOptions: layer ? { 'elk.layered.layering.layerConstraint': layer } : {},
  };
}

/** ELK wants every edge of a pinned node to point away from its side; such edges are routed backwards. */
function runsBackwards(edge: GraphEdge, ranks: Map<string, number>): boolean {
  return (ranks.get(edge.from) ?? 0) > (ranks.get(edge.to) ?? 0);
}

function sideRanks(graph: Graph): Map<string, number> {
  const rankOf = ({ side, shape }: GraphNode): number =>
    side ? (side === 'left' ? -1 : 1) * (shape === 'port' ? 2 : 1) : 0;
  return new Map(graph.nodes.map((node) => [node.id, rankOf(node)]));
}

/** Nodes pinned to one layer cannot be joined to each other, so the far end of such an edge is freed. */
function withFeasibleSides(graph: Graph): Graph {
  const ranks = sideRanks(graph);
  for (const { from, to } of graph.edges) {
    const rank = ranks.get(from);
    if (rank && rank === ranks.get(to)) ranks.set(rank < 0 ? to : from, 0);
  }
  return {
    ...graph,
    nodes: graph.nodes.map((node) => (ranks.get(node.id) ? node : { ...node, side: undefined })),
  };
}

function elkEdge(edge: GraphEdge, index: number, backwards: boolean): ElkExtendedEdge {
  const label = {
    text: '.',
    ...labelSize(edge),
    layoutOptions: { 'elk.edgeLabels.inline': 'true' },
  };
  return {
    id: `e${index}`,
    sources: [backwards ? edge.to : edge.from],
    targets: [backwards ? edge.from : edge.to],
    labels: edge.lines.length > 0 ? [label] : [],
    // Buses set the direction of the picture and run straight; lesser lines give way.
    layoutOptions: {
      'elk.layered.priority.direction':
        edge.style === 'bus' ? '5' : edge.style === 'plain' ? '2' : '0',
      'elk.layered.priority.straightness': edge.style === 'bus' ? '5' : '0',
    },
  };
}

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box {
  return { x, y, width, height };
}

function paintFrame(name: string, width: number, height: number): Shape[] {
  return [
    {
      type: 'box',
      x: 0.5,
      y: 0.5,
      width: width - 1,
      height: height - 1,
      fill: PANEL,
      stroke: OUTLINE,
    },
    {
      type: 'text',
      x: 10,
      y: 19,
      text: name,
      size: FONT_SIZES.title + 1,
      bold: true,
      anchor: 'start',
    },
  ];
}

/** Lays blocks out in layers, with orthogonal lines. */
export async function layOutFlow(given: Graph, direction: FlowDirection): Promise<Drawing> {
  const graph = withFeasibleSides(given);
  const ranks = sideRanks(graph);
  const top = MARGIN + (graph.frame ? FRAME_TITLE_HEIGHT : 0);
  const placed = await elk().layout<ElkNode>({
    id: 'root',
    layoutOptions: {
      'elk.algorithm': 'layered',
      'elk.direction': direction,
      'elk.edgeRouting': 'ORTHOGONAL',
      'elk.padding': `[top=${top},left=${MARGIN},bottom=${MARGIN},right=${MARGIN}]`,
      'elk.spacing.nodeNode': '16',
      'elk.spacing.edgeNode': '12',
      'elk.spacing.edgeEdge': '9',
      'elk.spacing.edgeLabel': '2',
      'elk.spacing.componentComponent': '20',
      'elk.layered.spacing.nodeNodeBetweenLayers': graph.edges.some((edge) => edge.lines.length > 0)
        ? '20'
        : '32',
      'elk.layered.spacing.edgeNodeBetweenLayers': '14',
      'elk.layered.spacing.edgeEdgeBetweenLayers': '8',
      'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
    },
    children: graph.nodes.map((node) => elkNode(node, graph, direction)),
    edges: graph.edges.map((edge, index) => elkEdge(edge, index, runsBackwards(edge, ranks))),
  });

  const routes = new Map(placed.edges?.map((edge) => [edge.id, edge]));
  const edges = graph.edges.flatMap((edge, index) => {
    const { sections: [section] = [], labels: [label] = [] } = routes.get(`e${index}`) ?? {};
    if (!section) return [];
    const points = [section.startPoint, ...(section.bendPoints ?? []), section.endPoint];
    if (runsBackwards(edge, ranks)) points.reverse();
    return [paintEdge(edge, { points, label: label && boxOf(label) }, PANEL)];
  });
  const boxes = new Map(placed.children?.map((child) => [child.id, boxOf(child)]));
  const nodes = graph.nodes.map((node) => paintNode(node, boxes.get(node.id) ?? boxOf({})));

  const titleWidth = textWidth(graph.frame ?? '', FONT_SIZES.title + 1, true) + 20;
  const width = Math.ceil(Math.max(placed.width ?? 0, titleWidth));
  const height = Math.ceil(placed.height ?? 0);
  return {
    width,
    height,
    shapes: [...(graph.frame ? paintFrame(graph.frame, width, height) : []), ...nodes, ...edges],
  };
}
