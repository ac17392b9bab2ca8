import type { Bus, Instance, Module, Protocol } from '../../../../schemas/design.js';
import { ellipsize } from '../../io/words.js';
import type { DesignIndex } from '../design-index.js';
import { moduleLinks } from './block/connectivity.js';
import { type BusEnd, drawnInstances, isBusEnd, startsTransfers } from './block/pins.js';
import { blockClass } from './model/block-class.js';
import { distinctGraphs, type Graph, type GraphEdge, type GraphNode } from './model/graph.js';
import { copiesMark } from './model/names.js';
import { figureWords } from './model/words.js';

/** A bus inside one module, from the end that starts transfers to the end that answers them. */
interface Hop {
  manager: BusEnd;
  subordinate: BusEnd;
}

/** A bus of the instance at `path`; of the top module when the path is empty. */
interface Station {
  path: Instance[];
  bus: Bus;
}

/** Protocols left out, for each attempt at a picture. Bare handshakes are shown only where nothing else is. */
const HIDDEN_PROTOCOLS: Protocol[][] = [['valid/ready'], ['valid/ready', 'AXI-Stream'], []];
const MAX_NODES = 24;
const MAX_DEPTH = 5;
const MAX_VISITS = 2000;

class Topology {
  private readonly hops = new Map<Module, Hop[]>();

  constructor(
    private readonly index: DesignIndex,
    private readonly follows: (protocol: Protocol) => boolean,
  ) {}

  /** Each bus under `top`, between the innermost instances, down to `maxDepth`, that it reaches. */
  connections(top: Module, maxDepth: number): [Station, Station][] {
    const found: [Station, Station][] = [];
    const queue = [{ module: top, path: [] as Instance[] }];
    for (const { module, path } of queue) {
      for (const { manager, subordinate } of this.hopsIn(module)) {
        // Below the top, a hop to a port is part of a longer bus that an outer module has reported.
        if (path.length > 0 && (manager.kind === 'port' || subordinate.kind === 'port')) continue;
        for (const from of this.innermost(manager, path, maxDepth)) {
          for (const to of this.innermost(subordinate, path, maxDepth)) found.push([from, to]);
        }
      }
      for (const instance of path.length + 1 < maxDepth ? drawnInstances(module, this.index) : []) {
        const child = this.index.module(instance.moduleId);
        if (child && queue.length < MAX_VISITS)
          queue.push({ module: child, path: [...path, instance] });
      }
    }
    return found;
  }

  private innermost(end: BusEnd, outer: Instance[], maxDepth: number): Station[] {
    if (end.kind === 'port') return [{ path: outer, bus: end.bus }];
    const path = [...outer, end.instance];
    const child = this.index.module(end.instance.moduleId);
    const inner = (child && path.length < maxDepth ? this.hopsIn(child) : []).flatMap(
      ({ manager, subordinate }) => {
        const [near, far] =
          end.bus.role === 'manager' ? [subordinate, manager] : [manager, subordinate];
        return near.kind === 'port' && near.bus === end.bus && far.kind === 'instance'
          ? this.innermost(far, path, maxDepth)
          : [];
      },
    );
    return inner.length > 0 ? inner : [{ path, bus: end.bus }];
  }

  private hopsIn(module: Module): Hop[] {
    let hops = this.hops.get(module);
    if (hops) return hops;
    hops = [];
    const isSame = (left: BusEnd, right: BusEnd): boolean =>
      left.bus === right.bus &&
      (left.kind === 'instance' && left.instance) === (right.kind === 'instance' && right.instance);
    for (const { from, to } of moduleLinks(module, this.index)) {
      if (!isBusEnd(from) || !isBusEnd(to) || startsTransfers(from) === startsTransfers(to))
        continue;
      if (!this.follows(from.bus.protocol) || !this.follows(to.bus.protocol)) continue;
      const [manager, subordinate] = startsTransfers(from) ? [from, to] : [to, from];
      if (!hops.some((hop) => isSame(hop.manager, manager) && isSame(hop.subordinate, subordinate)))
        hops.push({ manager, subordinate });
    }
    this.hops.set(module, hops);
    return hops;
  }
}

function stationNode(id: string, { path, bus }: Station, index: DesignIndex): GraphNode {
  const instance = path.at(-1);
  if (!instance) {
    return {
      id,
      shape: 'port',
      fill: 'port',
      lines: [ellipsize(bus.name, 26)],
      side: bus.role === 'manager' ? 'right' : 'left',
    };
  }
  const parent = path.at(-2);
  const place =
    parent &&
    `${path.length > 2 ? '…/' : ''}${ellipsize(parent.name, 26)}${copiesMark(parent.count)}`;
  return {
    id,
    shape: 'block',
    fill: blockClass(instance.module, index.module(instance.moduleId)),
    lines: [
      ellipsize(instance.name, 30) + copiesMark(instance.count),
      ellipsize(instance.module, 30),
      ...(place ? [figureWords.within(place)] : []),
    ],
    stacked: instance.count !== 1,
    link: instance.moduleId ?? undefined,
    tooltip: path.map(({ name }) => name).join('.'),
  };
}

function topologyGraph(top: Module, connections: [Station, Station][], index: DesignIndex): Graph {
  const nodes = new Map<string, GraphNode>();
  const idOf = (station: Station): string => {
    const key = JSON.stringify(
      station.path.length > 0
        ? station.path.map(({ scope, name }) => [scope, name])
        : top.buses.indexOf(station.bus),
    );
    const node = nodes.get(key) ?? stationNode(`n${nodes.size}`, station, index);
    nodes.set(key, node);
    return node.id;
  };
  const edges = new Map<string, GraphEdge>();
  for (const [manager, subordinate] of connections) {
    const from = idOf(manager);
    const to = idOf(subordinate);
    const { protocol } = manager.bus;
    if (from !== to)
      edges.set(`${from} ${to} ${protocol}`, {
        from,
        to,
        lines: [protocol],
        heads: 'forward',
        style: 'bus',
      });
  }
  return {
    kind: 'flow',
    title: figureWords.busesOf(top.name),
    frame: top.name,
    nodes: [...nodes.values()],
    edges: [...edges.values()],
  };
}

/** Who masters what under `top`, as candidate pictures from the deepest up. None when no bus joins two blocks. */
export function busGraphs(top: Module, index: DesignIndex): Graph[] {
  let shallowest: Graph | undefined;
  for (const hidden of HIDDEN_PROTOCOLS) {
    if (shallowest && hidden.length === 0) break;
    const topology = new Topology(index, (protocol) => !hidden.includes(protocol));
    const depths = Array.from({ length: MAX_DEPTH }, (_, step) => MAX_DEPTH - step);
    const graphs = distinctGraphs(
      depths.map((depth) => topologyGraph(top, topology.connections(top, depth), index)),
    ).filter(({ edges }) => edges.length > 0);
    const small = graphs.filter(({ nodes }) => nodes.length <= MAX_NODES);
    if (small.length > 0) return small;
    shallowest = graphs.at(-1) ?? shallowest;
  }
  return shallowest && shallowest.nodes.length <= MAX_NODES * 4 ? [shallowest] : [];
}
