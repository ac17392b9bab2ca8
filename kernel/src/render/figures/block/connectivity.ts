import type { Assign, Module } from '../../../../../schemas/design.js';
import { groupBy } from '../../../io/groups.js';
import type { DesignIndex } from '../../design-index.js';
import { type Endpoint, mayOverlap, type Pin, pinsByNet, settleRoles } from './pins.js';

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
  part: string[];
  throughGlue: boolean;
}

const LOGIC: Endpoint = { kind: 'logic' };
/** Logic that mixes more blocks than this is drawn as a block, rather than as a line from each. */
const MAX_GLUE_BLOCKS = 3;
/** Longer chains of assigns count as logic, which also bounds the recursion. */
const MAX_GLUE_DEPTH = 200;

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
      .map(({ endpoint, part }) => ({ endpoint, net, part, throughGlue: false }));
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
    return [{ endpoint: LOGIC, net, part: [], throughGlue: false }];
  }
}

function isSameBlock(left: Endpoint, right: Endpoint): boolean {
  if (left.kind === 'instance' && right.kind === 'instance')
    return left.instance === right.instance;
  return left.kind === 'logic' && right.kind === 'logic';
}

function traceLinks(module: Module, index: DesignIndex): Link[] {
  const pins = pinsByNet(module, index);
  const activeAssigns = module.assigns.filter(
    ({ active, inEmptyLoop }) => active !== false || inEmptyLoop,
  );
  const assigns = groupBy(activeAssigns, ({ target }) => target);
  const readNets = new Set(activeAssigns.flatMap(({ sources }) => sources));
  for (const [net, netPins] of pins) settleRoles(netPins, assigns.has(net), readNets.has(net));

  const tracer = new Tracer(pins, assigns);
  const links: Link[] = [];
  const linkSources = (net: string, to: Endpoint, part: string[] = []): void => {
    const sources = tracer
      .sourcesOf(net)
      .filter((source) => source.net !== net || mayOverlap(part, source.part));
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
    for (const { endpoint, role, part } of netPins)
      if (role === 'reader') linkSources(net, endpoint, part);
    for (const pin of netPins.filter(({ role }) => role === 'unknown')) {
      const peer = netPins.find((other) => other !== pin && mayOverlap(pin.part, other.part));
      if (peer && !isSameBlock(peer.endpoint, pin.endpoint)) {
        links.push({
          from: peer.endpoint,
          to: pin.endpoint,
          net,
          throughGlue: false,
          directed: false,
        });
      }
    }
  }
  // The set grows while it is walked, as tracing finds further registers.
  for (const net of tracer.logicInputs) linkSources(net, LOGIC);
  return links;
}

/** A block diagram, a bus figure and each language's table of connections all ask for the same links. */
const traced = new WeakMap<DesignIndex, Map<Module, Link[]>>();

/** Every connection between a module's instances, ports and own logic, clocks and resets aside. */
export function moduleLinks(module: Module, index: DesignIndex): readonly Link[] {
  const known = traced.get(index) ?? new Map<Module, Link[]>();
  const links = known.get(module) ?? traceLinks(module, index);
  traced.set(index, known.set(module, links));
  return links;
}
