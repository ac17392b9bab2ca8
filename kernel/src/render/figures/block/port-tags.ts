import type { Bus, Module } from '../../../../../schemas/design.js';
import { groupBy } from '../../../io/groups.js';
import type { GraphNode, Side } from '../model/graph.js';
import { leadingWord, summariseNames } from '../model/names.js';
import { busOfPort } from './pins.js';
import { requestedSide, sideOf } from './sides.js';

const NAME_LENGTH = 24;
const MAX_LINES = 4;

/** A port, and a node that it is wired to. */
export interface Touch {
  port: string;
  node: string;
  throughGlue: boolean;
}

interface Tag {
  touches: Touch[];
  side: Side;
  bus: Bus | undefined;
  pinned: boolean;
}

export interface PortTags {
  nodes: GraphNode[];
  /** The tag that stands for `port` beside `node`; undefined where that connection is left out. */
  idOf: (port: string, node: string) => string | undefined;
}

function tagNode(id: string, { touches, side, bus, pinned }: Tag, module: Module): GraphNode {
  const names = [...new Set(touches.map(({ port }) => port))];
  const busNames = module.buses
    .filter(({ ports }) => ports.some((port) => names.includes(port)))
    .map(({ name }) => name);
  const lines = bus
    ? [...summariseNames(busNames, MAX_LINES - 1, NAME_LENGTH), bus.protocol]
    : summariseNames(names, MAX_LINES, NAME_LENGTH);
  return { id, shape: 'port', fill: 'port', side, pinned, lines, tooltip: names.join('\n') };
}

/**
 * Ports are drawn as tags beside each block that they serve, as on a schematic, which saves a line
 * across the picture for each. A bus, or a port that `\layout` names, is one tag however many it serves.
 * With `isTerse`, a port that reaches some block directly is not repeated where it goes through glue.
 */
export function portTags(module: Module, touches: Touch[], isTerse: boolean): PortTags {
  const ports = new Map(module.ports.map((port) => [port.name, port]));
  const direct = new Set(touches.filter(({ throughGlue }) => !throughGlue).map(({ port }) => port));
  const kept = touches.filter(
    ({ port, throughGlue }) => !(isTerse && throughGlue && direct.has(port)),
  );

  // A request and its grant share a prefix, and so a side, whichever way each points.
  const families = groupBy(kept, ({ port, node }) => {
    const bus = busOfPort(module, port);
    if (bus) return `bus ${module.buses.indexOf(bus)}`;
    return requestedSide(module, [port]) ? `pinned ${port}` : `${node} ${leadingWord(port)}`;
  });
  const small = [...families.values()].map((members): Tag => {
    const names = [...new Set(members.map(({ port }) => port))];
    const bus = busOfPort(module, names[0] ?? '');
    const side = sideOf(
      module,
      names.flatMap((name) => ports.get(name) ?? []),
      bus,
    );
    return {
      touches: members,
      bus,
      side,
      pinned: requestedSide(module, [...names, ...(bus ? [bus.name] : [])]) !== undefined,
    };
  });
  const merged = groupBy(small, ({ touches: members, side, bus, pinned }) => {
    const served = [...new Set(members.map(({ node }) => node))].sort();
    return JSON.stringify([
      served,
      side,
      pinned,
      bus?.protocol,
      bus && !isTerse && module.buses.indexOf(bus),
    ]);
  });
  const tags = [...merged.values()].flatMap(([first, ...rest]) =>
    first ? [{ ...first, touches: [first, ...rest].flatMap((tag) => tag.touches) }] : [],
  );
  const ids = new Map(
    tags.flatMap((tag, position) =>
      tag.touches.map(({ port, node }) => [`${port} ${node}`, `p${position}`] as const),
    ),
  );
  return {
    nodes: tags.map((tag, position) => tagNode(`p${position}`, tag, module)),
    idOf: (port, node) => ids.get(`${port} ${node}`),
  };
}
