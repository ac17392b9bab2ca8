import type { Module } from '../../../../schemas/design.js';
import { ellipsize } from '../../io/words.js';
import type { DesignIndex } from '../design-index.js';
import { foldInstances } from './block/blocks.js';
import { bundleLinks, heaviestBundles, type LabelRoom } from './block/bundles.js';
import { type Link, moduleLinks } from './block/connectivity.js';
import { drawnInstances, type Endpoint } from './block/pins.js';
import { portTags } from './block/port-tags.js';
import { distinctGraphs, type Graph, type GraphNode } from './model/graph.js';
import { figureWords } from './model/words.js';

interface Detail extends LabelRoom {
  blocks: number;
  /** Lines between blocks. */
  bundles: number;
  hasTersePorts: boolean;
}

/** From the fullest picture down; the first that fits the page is drawn. */
const DETAILS: [Detail, ...Detail[]] = [
  { blocks: 12, bundles: 20, labelLines: 3, labelLength: 20, hasTersePorts: false },
  { blocks: 12, bundles: 18, labelLines: 2, labelLength: 12, hasTersePorts: true },
  { blocks: 8, bundles: 12, labelLines: 2, labelLength: 12, hasTersePorts: true },
];

/** With more tags than this, the fullest picture is clutter even where it fits. */
const MAX_FULL_TAGS = 8;

const LOGIC_ID = 'logic';

export interface BlockGraph extends Graph {
  /** Instances share blocks. */
  isFolded: boolean;
  /** Minor connections are left out to keep the picture readable. */
  omitsConnections: boolean;
}

function logicNode(module: Module): GraphNode {
  const machines = module.fsms.filter(({ active }) => active !== false).slice(0, 2);
  return {
    id: LOGIC_ID,
    shape: 'block',
    fill: machines.length > 0 ? 'control' : 'compute',
    dashed: true,
    lines: [
      figureWords.ownLogic,
      ...machines.map(({ register }) => `FSM ${ellipsize(register, 24)}`),
    ],
  };
}

function blockGraph(
  module: Module,
  links: readonly Link[],
  detail: Detail,
  index: DesignIndex,
): BlockGraph {
  const blocks = foldInstances(drawnInstances(module, index), detail.blocks, links, module, index);
  // A port wired straight to another has no block beside it; its tag serves the far side instead.
  const blockOf = (end: Endpoint): string => {
    if (end.kind === 'instance') return blocks.idOf.get(end.instance) ?? '';
    return end.kind === 'logic' ? LOGIC_ID : 'port';
  };
  const touches = links.flatMap(({ from, to, throughGlue }) => [
    ...(from.kind === 'port' ? [{ port: from.pin, node: blockOf(to), throughGlue }] : []),
    ...(to.kind === 'port' ? [{ port: to.pin, node: blockOf(from), throughGlue }] : []),
  ]);
  const tags = portTags(module, touches, detail.hasTersePorts);
  const nodeOf = (end: Endpoint, far: Endpoint): string | undefined =>
    end.kind === 'port' ? tags.idOf(end.pin, blockOf(far)) : blockOf(end);
  const placed = links.flatMap((link) => {
    const from = nodeOf(link.from, link.to);
    const to = nodeOf(link.to, link.from);
    return from && to ? [{ from, to, link }] : [];
  });

  const tagIds = new Set(tags.nodes.map(({ id }) => id));
  const bundles = bundleLinks(placed, detail);
  const outer = bundles.filter(({ from, to }) => tagIds.has(from) || tagIds.has(to));
  const edges = [
    ...outer,
    ...heaviestBundles(
      bundles.filter((bundle) => !outer.includes(bundle)),
      detail.bundles,
    ),
  ];
  const connected = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const others = [logicNode(module), ...tags.nodes];
  return {
    kind: 'flow',
    title: figureWords.blockDiagramOf(module.name),
    frame: module.name,
    nodes: [...blocks.nodes, ...others.filter(({ id }) => connected.has(id))],
    edges,
    isFolded: blocks.isFolded,
    omitsConnections: edges.length < bundles.length || placed.length < links.length,
  };
}

/** Candidate pictures of a module's inside, fullest first. None when it has no active instance. */
export function blockGraphs(module: Module, index: DesignIndex): BlockGraph[] {
  if (drawnInstances(module, index).length === 0) return [];
  const links = moduleLinks(module, index);
  const graphs = DETAILS.map((detail) => blockGraph(module, links, detail, index));
  const [fullest] = graphs;
  if (fullest && fullest.nodes.filter(({ shape }) => shape === 'port').length > MAX_FULL_TAGS) {
    graphs[0] = blockGraph(module, links, { ...DETAILS[0], hasTersePorts: true }, index);
  }
  return distinctGraphs(graphs);
}
