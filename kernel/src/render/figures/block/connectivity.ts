import type { Assign, Bus, Connection, Instance, Module } from '../../../../../schemas/design.js';
import type { DesignIndex } from '../../design-index.js';
import { groupBy } from '../model/names.js';

export type Endpoint =
  | { kind: 'instance'; instance: Instance; pin: string | null; bus: Bus | undefined }
  | { kind: 'port'; pin: string; bus: Bus | undefined }
  /** The module's own registers, and logic too tangled to count as glue. */
  | { kind: 'logic'; bus?: undefined };

export interface Link {
  from: Endpoint;
  to: Endpoint;
  net: string;
  /** The value passes through glue that mixes it with others. */
  throughGlue: boolean;
  /** False when nothing in the design says which end drives. */
  directed: boolean;
}

interface Source {
  endpoint: Endpoint;
  net: string;
  throughGlue: boolean;
}

interface Pin {
  endpoint: Endpoint;
  role: 'driver' | 'reader' | 'unknown';
}

const LOGIC: Endpoint = { kind: 'logic' };
/** Logic that mixes more blocks than this is drawn as a block, rather than as a line from each. */
const MAX_GLUE_BLOCKS = 3;
/** Longer chains of assigns count as logic, which also bounds the recursion. */
const MAX_GLUE_DEPTH = 200;
/** Tells the clocks and resets of modules whose source is not in the design. */
const CLOCK_OR_RESET = /^(.*_)?([ahp]?clk|clock|a?rst|[ahp]?reset)(n|_n|_ni|_i|_b|_l|_n_i)?$/i;

export function isClockOrReset(module: Module | undefined, name: string): boolean {
  const listed =
    module && [...module.clocks, ...module.resets].some((signal) => signal.name === name);
  return listed === true || CLOCK_OR_RESET.test(name);
}

/** The instances that a diagram shows. An interface instance is a net, not a block. */
export function drawnInstances(module: Module, index: DesignIndex): Instance[] {
  return module.instances.filter(
    ({ active, moduleId }) => active !== false && !index.isInterface(moduleId),
  );
}

function busOf(module: Module | undefined, port: string | null): Bus | undefined {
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

function pinsByNet(module: Module, index: DesignIndex): Map<string, Pin[]> {
  const pins: (Pin & { net: string })[] = [];
  for (const { name, direction } of module.ports) {
    if (isClockOrReset(module, name)) continue;
    const bus = busOf(module, name);
    const role = ({ driver: 'reader', reader: 'driver', unknown: 'unknown' } as const)[
      outwardRole(direction, bus)
    ];
    pins.push({ net: name, role, endpoint: { kind: 'port', pin: name, bus } });
  }
  for (const instance of drawnInstances(module, index)) {
    const child = index.module(instance.moduleId);
    for (const { port, direction, signals } of instance.connections) {
      if (port !== null && isClockOrReset(child, port)) continue;
      const bus = busOf(child, port);
      const endpoint: Endpoint = { kind: 'instance', instance, pin: port, bus };
      for (const net of signals) {
        if (!isClockOrReset(module, net))
          pins.push({ net, endpoint, role: outwardRole(direction, bus) });
      }
    }
  }
  return groupBy(pins, ({ net }) => net);
}

/** A net has one driver: beside a known one the other pins read, and a lone unknown pin drives its readers. */
function settleRoles(pins: Pin[], isAssigned: boolean, isRead: boolean): void {
  const unknown = pins.filter(({ role }) => role === 'unknown');
  const isBidirectional = unknown.some(({ endpoint }) => endpoint.kind === 'port');
  if (isAssigned || pins.some(({ role }) => role === 'driver')) {
    for (const pin of unknown) pin.role = 'reader';
  } else if (
    unknown[0] &&
    unknown.length === 1 &&
    (pins.length > 1 || isRead) &&
    !(isBidirectional && isRead)
  ) {
    unknown[0].role = 'driver';
  }
}

/** Finds what decides the value of each net, looking through assigns. */
class Tracer {
  /** Nets that the module's own logic reads. */
  readonly logicInputs = new Set<string>();
  private readonly traced = new Map<string, Source[]>();

  constructor(
    private readonly pins: Map<string, Pin[]>,
    private readonly assigns: Map<string, Assign[]>,
  ) {}

  sourcesOf(net: string, depth: number = 0): Source[] {
    const known = this.traced.get(net);
    if (known) return known;
    const drivers = (this.pins.get(net) ?? [])
      .filter(({ role }) => role === 'driver')
      .map(({ endpoint }) => ({ endpoint, net, throughGlue: false }));
    // Set before going on, so that a combinational loop ends here.
    this.traced.set(net, drivers);
    const sources = [...drivers, ...this.assignedSources(net, depth)];
    this.traced.set(net, sources);
    return sources;
  }

  private assignedSources(net: string, depth: number): Source[] {
    const assigns = this.assigns.get(net) ?? [];
    const inputs = [...new Set(assigns.flatMap(({ sources }) => sources))].filter(
      (input) => input !== net,
    );
    if (depth < MAX_GLUE_DEPTH && !assigns.some(({ kind }) => kind === 'sequential')) {
      const sources = inputs.flatMap((input) => this.sourcesOf(input, depth + 1));
      const distinct = [...new Map(sources.map((source) => [source.endpoint, source])).values()];
      const blocks = new Set(
        distinct.map(({ endpoint }) =>
          endpoint.kind === 'instance' ? endpoint.instance : endpoint.kind,
        ),
      );
      if (inputs.length <= 1) return distinct;
      // A value that mixes the module's registers with anything else comes out of its logic.
      if (blocks.size <= MAX_GLUE_BLOCKS && !blocks.has('logic')) {
        return distinct.map((source) => ({
          ...source,
          throughGlue: source.throughGlue || blocks.size > 1,
        }));
      }
    }
    for (const input of inputs) this.logicInputs.add(input);
    return [{ endpoint: LOGIC, net, throughGlue: false }];
  }
}

function isSameBlock(left: Endpoint, right: Endpoint): boolean {
  if (left.kind === 'instance' && right.kind === 'instance')
    return left.instance === right.instance;
  return left.kind === 'logic' && right.kind === 'logic';
}

/** Every connection between a module's instances, ports and own logic, clocks and resets aside. */
export function moduleLinks(module: Module, index: DesignIndex): Link[] {
  const pins = pinsByNet(module, index);
  const activeAssigns = module.assigns.filter(({ active }) => active !== false);
  const assigns = groupBy(activeAssigns, ({ target }) => target);
  const readNets = new Set(activeAssigns.flatMap(({ sources }) => sources));
  for (const [net, netPins] of pins) settleRoles(netPins, assigns.has(net), readNets.has(net));

  const tracer = new Tracer(pins, assigns);
  const links: Link[] = [];
  const linkSources = (net: string, to: Endpoint): void => {
    const sources = tracer.sourcesOf(net);
    for (const { endpoint: from, net: sourceNet, throughGlue } of sources) {
      // An output computed from several inputs is the module's own work, not a wire through it.
      if (from.kind === 'port' && to.kind === 'port' && sources.length > 1) {
        links.push({ from: LOGIC, to, net, throughGlue: false, directed: true });
        tracer.logicInputs.add(sourceNet);
      } else if (!isSameBlock(from, to)) {
        links.push({ from, to, net: sourceNet, throughGlue, directed: true });
      }
    }
  };
  for (const [net, netPins] of pins) {
    for (const { endpoint, role } of netPins) if (role === 'reader') linkSources(net, endpoint);
    const [first, ...others] = netPins
      .filter(({ role }) => role === 'unknown')
      .map(({ endpoint }) => endpoint);
    for (const to of others) {
      if (first && !isSameBlock(first, to))
        links.push({ from: first, to, net, throughGlue: false, directed: false });
    }
  }
  // The set grows while it is walked, as tracing finds further registers.
  for (const net of tracer.logicInputs) linkSources(net, LOGIC);
  return links;
}
