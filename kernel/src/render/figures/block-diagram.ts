import type { Module } from '../../../../schemas/design.js';
import type { DesignIndex } from '../design-index.js';
import { foldInstances } from './block/blocks.js';
import { bundleLinks, heaviestBundles } from './block/bundles.js';
import { drawnInstances, type Endpoint, type Link, moduleLinks } from './block/connectivity.js';
import { groupPorts, portNode } from './block/port-groups.js';
import type { Graph, GraphNode } from './model/graph.js';
import { ellipsize, groupBy } from './model/names.js';
import { figureWords } from './model/words.js';

interface Detail {
  blocks: number;
  bundles: number;
  labelLines: number;
  /** Ports are grouped by the block that they mostly serve, rather than by all that they touch. */
  mergePorts: boolean;
}

/** From the fullest picture down; the first that fits the page is drawn. */
const DETAILS: Detail[] = [
  { blocks: 14, bundles: 30, labelLines: 2, mergePorts: false },
  { blocks: 12, bundles: 30, labelLines: 2, mergePorts: true },
  { blocks: 10, bundles: 24, labelLines: 2, mergePorts: true },
  { blocks: 7, bundles: 18, labelLines: 1, mergePorts: true },
];

const LOGIC_ID = 'logic';

export interface BlockGraph extends Graph {
  /** Instances share blocks. */
  isFolded: boolean;
  /** Bundles left out to keep the picture readable. */
  omittedBundles: number;
}

/** For each connected port, a key for where it leads: every node that it touches, or only the main one. */
function portDestinations(
  links: Link[],
  blockOf: (end: Endpoint) => string,
  mainOnly: boolean,
): Map<string, string> {
  const touches = links.flatMap(({ from, to, throughGlue }) =>
    (
      [
        [from, to],
        [to, from],
      ] as const
    ).flatMap(([near, far]) =>
      near.kind === 'port'
        ? [
            {
              port: near.pin,
              block: blockOf(far),
              rank: (throughGlue ? 2 : 0) + (far.kind === 'instance' ? 0 : 1),
            },
          ]
        : [],
    ),
  );
  const destinations = new Map<string, string>();
  for (const [port, touched] of groupBy(touches, ({ port }) => port)) {
    const blocks = [
      ...new Set(
        touched.toSorted((left, right) => left.rank - right.rank).map(({ block }) => block),
      ),
    ];
    destinations.set(port, (mainOnly ? blocks.slice(0, 1) : blocks.sort()).join(' '));
  }
  return destinations;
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

function blockGraph(module: Module, links: Link[], detail: Detail, index: DesignIndex): BlockGraph {
  const blocks = foldInstances(drawnInstances(module, index), detail.blocks, links, module, index);
  const blockOf = (end: Endpoint): string =>
    end.kind === 'instance'
      ? (blocks.idOf.get(end.instance) ?? '')
      : end.kind === 'logic'
        ? LOGIC_ID
        : 'port';

  const groups = groupPorts(
    module,
    portDestinations(links, blockOf, detail.mergePorts),
    detail.mergePorts,
  );
  const groupIds = new Map(
    groups.flatMap(({ ports }, position) =>
      ports.map(({ name }) => [name, `p${position}`] as const),
    ),
  );
  const nodeOf = (end: Endpoint): string =>
    end.kind === 'port' ? (groupIds.get(end.pin) ?? '') : blockOf(end);

  const bundles = bundleLinks(
    links.map((link) => ({ from: nodeOf(link.from), to: nodeOf(link.to), link })),
    detail.labelLines,
  );
  const edges = heaviestBundles(bundles, detail.bundles).map(({ edge }) => edge);
  const connected = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const others = [
    logicNode(module),
    ...groups.map((group, position) => portNode(`p${position}`, group, module)),
  ];
  return {
    kind: 'flow',
    title: figureWords.blockDiagramOf(module.name),
    frame: module.name,
    nodes: [...blocks.nodes, ...others.filter(({ id }) => connected.has(id))],
    edges,
    isFolded: blocks.isFolded,
    omittedBundles: bundles.length - edges.length,
  };
}

/** Candidate pictures of a module's inside, fullest first. None when it has no active instance. */
export function blockGraphs(module: Module, index: DesignIndex): BlockGraph[] {
  if (drawnInstances(module, index).length === 0) return [];
  const links = moduleLinks(module, index);
  const graphs = DETAILS.map((detail) => blockGraph(module, links, detail, index));
  // Merging ports costs less than leaving connections out.
  const [fullest, merged] = graphs;
  if (fullest && merged && fullest.omittedBundles > merged.omittedBundles) graphs.shift();
  return [...new Map(graphs.map((graph) => [JSON.stringify(graph), graph])).values()];
}

/** `\layout` speaks of left and right, so a module that has it is always drawn sideways. */
export function keepsSides(module: Module): boolean {
  return module.layout.left.length + module.layout.right.length > 0;
}
