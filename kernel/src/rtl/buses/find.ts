/** Finds the buses of each module, in its plain ports, its structs and its interfaces. */
import type {
  Bus,
  Direction,
  Field,
  Interface,
  Module,
  Package,
  Port,
  Protocol,
  Typedef,
} from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { matchAll, matchHandshakes, roleOf, snakeCase, stem, type Wire } from './protocols.js';

/** Marks a struct as one direction of a bus. */
const HALF = /(?:^|_)(?:req|rsp|resp|request|response|h2d|d2h|m2s|s2m|mosi|miso)s?(?=_|$)/;

const TYPE_NAMES: [RegExp, Protocol][] = [
  [/axi4?_?l(ite)?(_|$)|(^|_)lite_re/, 'AXI-Lite'],
  [/axi4?_?s(tream)?(_|$)/, 'AXI-Stream'],
  [/(^|_)axi4?(_|$)/, 'AXI4'],
  [/(^|_)tl_(h2d|d2h)/, 'TileLink-UL'],
  [/(^|_)apb\d?(_|$)/, 'APB'],
  [/(^|_)ahb(_|$)/, 'AHB'],
  [/(^|_)(wb|wishbone)_(if|intf|bus)/, 'Wishbone'],
];

/** A type that is a parameter, or from a missing package, has only its name to go by. */
function protocolOfTypeName(type: string): Protocol | undefined {
  const name = snakeCase(type).replace(/\W+/g, '_');
  return TYPE_NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

/** What the request and the response of one bus share: `mem` for `mem_req_o` and `mem_rsp_i`. */
function busNameOf(port: string): string {
  return stem(snakeCase(port).replace(HALF, ''));
}

function matchTypeNames(ports: Port[]): Bus[] {
  const buses = new Map<string, Bus>();
  for (const port of ports) {
    const protocol = HALF.test(snakeCase(port.type))
      ? protocolOfTypeName(`${port.type}_${port.name}`)
      : undefined;
    if (!protocol) continue;
    const name = busNameOf(port.name) || protocol.toLowerCase();
    const bus = buses.get(name) ?? { name, protocol, role: null, ports: [] };
    if (/req|h2d|m2s|mosi/i.test(port.type)) bus.role = roleOf(port.direction);
    buses.set(name, { ...bus, ports: [...bus.ports, port.name] });
  }
  return [...buses.values()].filter((bus) => bus.ports.length > 1);
}

function interfaceBus(
  signals: readonly { name: string; direction?: Direction }[],
): Bus | undefined {
  // Without a modport there are no directions; these only let `valid` pair with `ready`.
  const guess = (name: string): Direction => (/ready|rdy/i.test(name) ? 'ref' : 'inout');
  const wires = signals.map(({ name, direction }) => ({
    port: name,
    name: snakeCase(name),
    direction: direction ?? guess(name),
  }));
  return matchAll(wires, wires)[0];
}

function roleOfModportName(name: string): Bus['role'] {
  if (/^(m|mst|master|manager|source|src)$/i.test(name)) return 'manager';
  return /^(s|slv|slave|subordinate|sink)$/i.test(name) ? 'subordinate' : null;
}

/** The names in snake case, or none if no handshake is among them. */
function ifBusLike(names: string[]): string[] {
  const handshake = /valid|ready|psel|htrans|hresp|(?<![a-z])(cyc|ack)(?![a-z])/i;
  return names.some((name) => handshake.test(name)) ? names.map(snakeCase) : [];
}

/** Buses are named in `\layout`, so two must not share a name. */
function withOwnNames(buses: Bus[]): Bus[] {
  const namesakes = groupBy(buses, ({ name }) => name);
  const used = new Set<string>();
  return buses.map((bus) => {
    const isShared = namesakes.get(bus.name)!.length > 1;
    const wanted = isShared ? `${bus.name}_${bus.role === 'manager' ? 'out' : 'in'}` : bus.name;
    let name = wanted;
    for (let copy = 2; used.has(name); copy++) name = `${wanted}_${copy}`;
    used.add(name);
    return { ...bus, name };
  });
}

const MAX_ALIASES = 8;

export class BusFinder {
  private readonly typedefs = new Map<string, Typedef>();
  private readonly fieldNames = new Map<Field[], string[]>();

  /** Also gives each interface its protocol. */
  constructor(
    private readonly interfaces: readonly Interface[],
    others: readonly (Module | Package)[],
  ) {
    for (const each of interfaces) each.protocol = interfaceBus(each.signals)?.protocol ?? null;
    for (const { id, types } of [...others, ...interfaces]) {
      for (const type of types) this.typedefs.set(`${id}#${type.name}`, type);
    }
  }

  private fieldsOf(typed: Pick<Field, 'typeReference' | 'fields'>, hops: number = 0): Field[] {
    const { typeReference: reference, fields = [] } = typed;
    const named =
      reference && hops < MAX_ALIASES && this.typedefs.get(`${reference.owner}#${reference.name}`);
    return named ? this.fieldsOf(named, hops + 1) : fields;
  }

  /** The names of a struct's fields, two levels deep. Many ports share one struct. */
  private namesIn(fields: Field[]): string[] {
    let names = this.fieldNames.get(fields);
    if (!names) {
      names = fields.flatMap((field) => [
        field.name,
        ...this.fieldsOf(field).map(({ name }) => `${field.name}_${name}`),
      ]);
      this.fieldNames.set(fields, (names = ifBusLike(names)));
    }
    return names;
  }

  /** The members of a struct port, named so that those of a request and its response line up. */
  private wiresWithin(port: Port): Wire[] {
    const fields = this.fieldsOf(port);
    const names =
      fields.length > 0
        ? this.namesIn(fields)
        : ifBusLike(port.usedMembers.map((member) => member.replace('.', '_')));
    if (names.length === 0) return [];
    const prefix = busNameOf(port.name);
    return names.map((name) => ({
      port: port.name,
      name: `${prefix}_${name}`,
      direction: port.direction,
    }));
  }

  private ofInterfacePort({ name, interface: used }: Port): Bus[] {
    if (!used) return [];
    const declared = this.interfaces.find((each) => each.name === used.name);
    const protocol = declared ? declared.protocol : protocolOfTypeName(used.name);
    const modport = declared?.modports.find((each) => each.name === used.modport);
    const role =
      (modport && interfaceBus(modport.signals)?.role) ?? roleOfModportName(used.modport ?? '');
    return protocol ? [{ name, protocol, role, ports: [name] }] : [];
  }

  /** Struct ports that go straight to a bus of an instance are the same kind of bus. */
  private inherited(module: Module, children: ReadonlyMap<string, Module>): Bus[] {
    const structs = new Set(
      module.ports.filter((port) => HALF.test(snakeCase(port.name))).map(({ name }) => name),
    );
    if (structs.size === 0) return [];
    return module.instances.flatMap(({ moduleId, connections }) =>
      (children.get(moduleId ?? '')?.buses ?? []).flatMap((bus) => {
        const ports = bus.ports.map(
          (inner) =>
            connections.find(({ port }) => port === inner)?.expression.replace(/ ?\[.*\]$/, '') ??
            '',
        );
        if (!ports.every((name) => structs.has(name))) return [];
        return [{ ...bus, name: busNameOf(ports[0]!) || bus.name, ports }];
      }),
    );
  }

  /** Every reading of the module's ports, the surest first. Several may claim one port. */
  private candidates(module: Module, children: ReadonlyMap<string, Module>): Bus[] {
    const dataPorts = module.ports.filter((port) => !port.interface);
    const plain = dataPorts.map(({ name, direction }) => ({
      port: name,
      name: snakeCase(name),
      direction,
    }));
    const inStructs = dataPorts.flatMap((port) => this.wiresWithin(port));
    // A type parameter shows only the members that are used, too few to tell AXI4 from AXI-Lite.
    const isOpaque = (name: string): boolean =>
      dataPorts.some((port) => port.name === name && port.usedMembers.length > 0);
    const bySignals = matchAll([...plain, ...inStructs], plain);
    return [
      ...bySignals.filter(({ ports }) => !ports.some(isOpaque)),
      ...matchTypeNames(dataPorts),
      ...this.inherited(module, children),
      ...bySignals.map((each): Bus =>
        each.protocol === 'AXI-Lite' && !/lite|axil/i.test(module.name)
          ? { ...each, protocol: 'AXI4' }
          : each,
      ),
      ...matchHandshakes(inStructs.filter(({ name }) => /_(valid|ready)$/.test(name))),
      ...module.ports.flatMap((port) => this.ofInterfacePort(port)),
    ];
  }

  /** The buses of `children` must have been found already. */
  find(module: Module, children: ReadonlyMap<string, Module>): Bus[] {
    const buses: Bus[] = [];
    const taken = new Set<string>();
    for (const bus of this.candidates(module, children)) {
      if (bus.ports.some((name) => taken.has(name))) continue;
      buses.push(bus);
      for (const name of bus.ports) taken.add(name);
    }
    const positionOf = ({ ports }: Bus): number =>
      module.ports.findIndex(({ name }) => ports.includes(name));
    return withOwnNames(buses.sort((left, right) => positionOf(left) - positionOf(right)));
  }
}
