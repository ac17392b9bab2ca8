import type { Bus, Connection, Instance, Module } from '../../../../../schemas/design.js';
import { groupBy } from '../../../io/groups.js';
import type { DesignIndex } from '../../design-index.js';

export type Endpoint =
  | { kind: 'instance'; instance: Instance; pin: string | null; bus: Bus | undefined }
  | { kind: 'port'; pin: string; bus: Bus | undefined }
  /** The module's own registers, and logic too tangled to count as glue. */
  | { kind: 'logic'; bus?: undefined };

/** An end that is on a bus whose role is known. */
export type BusEnd = Exclude<Endpoint, { kind: 'logic' }> & { bus: Bus };

export function isBusEnd(end: Endpoint): end is BusEnd {
  return end.bus !== undefined && end.bus.role !== null;
}

/** Seen from inside a module, its subordinate port is where transfers start. */
export function startsTransfers(end: BusEnd): boolean {
  return (end.bus.role === 'manager') === (end.kind === 'instance');
}

/** One end of a net. */
export interface Pin {
  endpoint: Endpoint;
  role: 'driver' | 'reader' | 'unknown';
  /** The members and elements of the net that it touches; empty for all of it. */
  part: string[];
}

/** Names tell the clocks and resets that only reach modules whose source is not in the design. */
const CLOCK_OR_RESET =
  /^(.*_)?([ahp]?clk|clock|a?rst|[ahp]?reset)(n|_n|_ni|_i|_b|_l|_n_i)?$|^(clk|rst)_/i;
const CLOCK_CONTROL =
  /_(en|enable|req|ack|gate|sel|div|val|valid|cnt|count|addr|done|status|ctrl|byp|cause|q|d)(_|$)/i;
const SELECTS = /^(?:\.\w+|\[[^[\]]*\])*$/;

function isClockOrReset(module: Module | undefined, name: string): boolean {
  const isListed =
    module && [...module.clocks, ...module.resets].some((signal) => signal.name === name);
  return isListed === true || (CLOCK_OR_RESET.test(name) && !CLOCK_CONTROL.test(name));
}

/**
 * Configurable blocks often default to loops of no turns, although every use has some. Such an
 * instance is drawn, dashed; one in a branch that is off is not.
 */
export function isDrawn({ active, inEmptyLoop }: Instance): boolean {
  return active !== false || inEmptyLoop;
}

/** The instances that a diagram shows. An interface instance is a net, not a block. */
export function drawnInstances(module: Module, index: DesignIndex): Instance[] {
  return module.instances.filter(
    (instance) => isDrawn(instance) && !index.isInterface(instance.moduleId),
  );
}

function partOf(net: string, expression: string): string[] {
  const selects = expression.startsWith(net) ? expression.slice(net.length) : '?';
  return SELECTS.test(selects) ? (selects.match(/\.\w+|\[[^\]]*\]/g) ?? []) : [];
}

/** False only where the source shows that two parts differ: other members, or other constant elements. */
export function mayOverlap(left: string[], right: string[]): boolean {
  const isFixed = (select: string | undefined): boolean => /^(\.\w+|\[\d+\])$/.test(select ?? '');
  return left.every(
    (select, depth) => select === right[depth] || !isFixed(select) || !isFixed(right[depth]),
  );
}

export function busOfPort(module: Module | undefined, port: string | null): Bus | undefined {
  return module?.buses.find((bus) => port !== null && bus.ports.includes(port));
}

/** Whether a port drives the net outside its module. An interface is driven by its manager. */
function outwardRole(direction: Connection['direction'], bus: Bus | undefined): Pin['role'] {
  if (direction === 'output' || (direction === 'interface' && bus?.role === 'manager'))
    return 'driver';
  if (direction === 'input' || (direction === 'interface' && bus?.role === 'subordinate'))
    return 'reader';
  return 'unknown';
}

export function pinsByNet(module: Module, index: DesignIndex): Map<string, Pin[]> {
  const pins: (Pin & { net: string })[] = [];
  for (const { name, direction } of module.ports) {
    if (isClockOrReset(module, name)) continue;
    const bus = busOfPort(module, name);
    const role = ({ driver: 'reader', reader: 'driver', unknown: 'unknown' } as const)[
      outwardRole(direction, bus)
    ];
    pins.push({ net: name, role, part: [], endpoint: { kind: 'port', pin: name, bus } });
  }
  for (const instance of drawnInstances(module, index)) {
    const child = index.module(instance.moduleId);
    for (const { port, direction, expression, signals } of instance.connections) {
      if (port !== null && isClockOrReset(child, port)) continue;
      const bus = busOfPort(child, port);
      const endpoint: Endpoint = { kind: 'instance', instance, pin: port, bus };
      for (const net of signals) {
        if (!isClockOrReset(module, net))
          pins.push({
            net,
            endpoint,
            part: partOf(net, expression),
            role: outwardRole(direction, bus),
          });
      }
    }
  }
  return groupBy(pins, ({ net }) => net);
}

/** A wire has one driver: beside a known one the other pins read, and a lone unknown pin drives its readers. */
export function settleRoles(pins: Pin[], isAssigned: boolean, isRead: boolean): void {
  const known = pins.filter(({ role }) => role !== 'unknown');
  const unknown = pins.filter(({ role }) => role === 'unknown');
  for (const pin of unknown) {
    const overlaps = (other: Pin): boolean => other !== pin && mayOverlap(pin.part, other.part);
    const peers = known.filter(overlaps);
    // An assign may drive some other member of the net, so it tells nothing about this one.
    if ((isAssigned && pin.part.length === 0) || peers.some(({ role }) => role === 'driver'))
      pin.role = 'reader';
    else if (!isAssigned && !unknown.some(overlaps) && (peers.length > 0 || isRead))
      pin.role = 'driver';
  }
}
