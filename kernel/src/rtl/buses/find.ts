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
import { matchAll, matchHandshakes, roleOf, snakeCase, stem, type Wire } from './protocols.js';

const HALF = /(?:^|_)(?:req|rsp|resp|request|response|h2d|d2h|m2s|s2m|mosi|miso)s?(?=_|$)/;

/** A type that is a parameter, or from a missing package, has only its name to go by. */
function protocolOfTypeName(type: string): Protocol | undefined {
  const name = snakeCase(type).replace(/\W+/g, '_');
  if (/axi4?_?l(ite)?(_|$)|(^|_)lite_re/.test(name)) return 'AXI-Lite';
  if (/axi4?_?s(tream)?(_|$)/.test(name)) return 'AXI-Stream';
  if (/(^|_)axi4?(_|$)/.test(name)) return 'AXI4';
  if (/(^|_)tl_(h2d|d2h)/.test(name)) return 'TileLink-UL';
  if (/(^|_)apb\d?(_|$)/.test(name)) return 'APB';
  return /(^|_)ahb(_|$)/.test(name)
    ? 'AHB'
    : /(^|_)(wb|wishbone)_(if|intf|bus)/.test(name)
      ? 'Wishbone'
      : undefined;
}

function matchTypeNames(ports: Port[]): Bus[] {
  const buses = new Map<string, Bus>();
  for (const port of ports) {
    const protocol = HALF.test(snakeCase(port.type))
      ? protocolOfTypeName(`${port.type}_${port.name}`)
      : undefined;
    if (!protocol) continue;
    const name = stem(snakeCase(port.name).replace(HALF, '')) || protocol.toLowerCase();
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
    const prefix = stem(snakeCase(port.name).replace(HALF, ''));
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
        return [{ ...bus, name: stem(snakeCase(ports[0]!).replace(HALF, '')) || bus.name, ports }];
      }),
    );
  }

  /** The buses of `children` must have been found already. */
  find(module: Module, children: ReadonlyMap<string, Module>): Bus[] {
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
    const buses: Bus[] = [];
    for (const bus of [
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
    ]) {
      if (!buses.some(({ ports }) => ports.some((name) => bus.ports.includes(name))))
        buses.push(bus);
    }
    const positionOf = ({ ports }: Bus): number =>
      module.ports.findIndex(({ name }) => ports.includes(name));
    // Buses are named in `\layout`, so two must not share a name.
    return buses
      .map((bus) => {
        const isShared = buses.some((other) => other !== bus && other.name === bus.name);
        return isShared
          ? { ...bus, name: `${bus.name}_${bus.role === 'manager' ? 'out' : 'in'}` }
          : bus;
      })
      .sort((left, right) => positionOf(left) - positionOf(right));
  }
}
