import type { Bus, Module, Port } from '../../../../../schemas/design.js';
import type { GraphNode, Side } from '../model/graph.js';
import { ellipsize, groupBy, leadingWord, nameFamilies } from '../model/names.js';
import { figureWords, type Label } from '../model/words.js';
import { requestedSide } from './blocks.js';

const NAME_LENGTH = 26;
const MAX_LINES = 4;

/** Transfers come in from the left and leave to the right, unless `\layout` says otherwise. */
export function sideOf(module: Module, ports: Port[], bus?: Bus): Side {
  const requested = requestedSide(module, [
    ...(bus ? [bus.name] : []),
    ...ports.map(({ name }) => name),
  ]);
  if (requested) return requested;
  if (bus?.role) return bus.role === 'manager' ? 'right' : 'left';
  const outputs = ports.filter(({ direction }) => direction === 'output').length;
  return outputs * 2 > ports.length ? 'right' : 'left';
}

export interface PortGroup {
  ports: Port[];
  side: Side;
  bus?: Bus;
}

/** At most `limit` lines for a list of names, with names that share a prefix written once. */
export function summariseNames(names: string[], limit: number, length: number): Label[] {
  if (names.length <= Math.min(limit, 2)) return names.map((name) => ellipsize(name, length));
  const families = nameFamilies(names);
  if (families.length <= limit) return families.map(({ name }) => ellipsize(name, length));
  const shown = families
    .toSorted((left, right) => right.members.length - left.members.length)
    .slice(0, limit - 1);
  if (shown.length === 0) return [figureWords.signals(names.length)];
  const rest = names.length - shown.reduce((sum, { members }) => sum + members.length, 0);
  return [...shown.map(({ name }) => ellipsize(name, length)), figureWords.more(rest)];
}

/**
 * Gathers the connected ports: each bus is a group, and other ports share one when they have the
 * same `destination` and side. With `mergeBuses`, buses of one protocol do so too.
 */
export function groupPorts(
  module: Module,
  destinations: Map<string, string>,
  mergeBuses: boolean,
): PortGroup[] {
  const connected = module.ports.filter(({ name }) => destinations.has(name));
  const busOf = new Map(
    module.buses.flatMap((bus) => bus.ports.map((port) => [port, bus] as const)),
  );
  const families = groupBy(connected, ({ name }) => {
    const bus = busOf.get(name);
    return bus
      ? `bus ${module.buses.indexOf(bus)}`
      : `${leadingWord(name)} ${destinations.get(name)} ${requestedSide(module, [name])}`;
  });
  const small = [...families.values()].map((ports): PortGroup => {
    const bus = busOf.get(ports[0]?.name ?? '');
    return { ports, bus, side: sideOf(module, ports, bus) };
  });
  const merged = groupBy(small, ({ ports, bus, side }) => {
    if (bus && !mergeBuses) return `bus ${module.buses.indexOf(bus)}`;
    return `${side} ${bus?.protocol} ${destinations.get(ports[0]?.name ?? '')}`;
  });
  return [...merged.values()].flatMap((groups) =>
    groups[0] ? [{ ...groups[0], ports: groups.flatMap(({ ports }) => ports) }] : [],
  );
}

export function portNode(id: string, { ports, side, bus }: PortGroup, module: Module): GraphNode {
  const names = ports.map(({ name }) => name);
  const busNames = module.buses
    .filter((each) => each.ports.some((port) => names.includes(port)))
    .map(({ name }) => name);
  const lines = bus
    ? [...summariseNames(busNames, MAX_LINES - 1, NAME_LENGTH), bus.protocol]
    : summariseNames(names, MAX_LINES, NAME_LENGTH);
  return { id, shape: 'port', fill: 'port', side, lines, tooltip: names.join('\n') };
}
