/** Groups ports into buses, by the signal names that each protocol's standard gives. */
import type {
  Bus,
  Direction,
  Field,
  Interface,
  Module,
  Package,
  Port,
  Protocol,
  TypeReference,
} from '../../../schemas/design.js';

interface Signature {
  protocol: Protocol;
  /** Matches the protocol's name for a signal, within a port's name. */
  signal: RegExp;
  /** The bus is there when all the signals of one of these sets are. */
  needs: string[][];
  /** Signals that the manager drives. */
  fromManager: RegExp;
}

/** `a|b` matches as whole words of a snake_case name. */
function words(alternatives: string): RegExp {
  return new RegExp(`(?<=^|_)(?:${alternatives})(?=_|$)`, 'g');
}

const AXI_FIELDS =
  'valid|ready|addr|prot|id|len|size|burst|lock|cache|qos|region|user|atop|data|strb|last|resp';

/** In the order in which they claim ports. */
const SIGNATURES: Signature[] = [
  {
    protocol: 'AXI4',
    signal: words(`(?:aw|ar|w|r|b)_?(?:${AXI_FIELDS})`),
    needs: [
      ['awvalid', 'awready', 'wvalid'],
      ['arvalid', 'arready', 'rvalid'],
    ],
    fromManager: /^a[wr]valid$/,
  },
  {
    protocol: 'TileLink-UL',
    signal: words(
      '[ad]_(?:bits_)?(?:valid|ready|opcode|param|size|source|address|mask|data|user|sink|error|denied|corrupt)',
    ),
    needs: [
      ['avalid', 'aopcode', 'dready'],
      ['dvalid', 'dopcode', 'aready'],
    ],
    fromManager: /^avalid$/,
  },
  {
    protocol: 'AXI-Stream',
    signal: words('t_?(?:valid|ready|data|keep|strb|last|id|dest|user)'),
    needs: [
      ['tvalid', 'tdata'],
      ['tvalid', 'tready'],
    ],
    fromManager: /^tvalid$/,
  },
  {
    protocol: 'APB',
    signal: words('p(?:selx?|enable|addr|write|wdata|rdata|ready|slverr|strb|wstrb|prot)'),
    needs: [
      ['psel', 'penable'],
      ['pselx', 'penable'],
    ],
    fromManager: /^penable$/,
  },
  {
    protocol: 'AHB',
    signal: words(
      'h(?:addr|trans|write|size|burst|prot|wdata|rdata|ready(?:out|in)?|resp|sel|mastlock|master|wstrb)',
    ),
    needs: [['htrans', 'haddr']],
    fromManager: /^htrans$/,
  },
  {
    protocol: 'Wishbone',
    signal: words(
      'cyc|stb|ack|we|adr|addr|dat(?:_[rw]|_m2s|_s2m|_mosi|_miso)?|[iorw]?data|sel|err|rty|stall|cti|bte|lock',
    ),
    needs: [['cyc', 'stb']],
    fromManager: /^cyc$/,
  },
];

/** One wire of a port: the port itself, or a field of its struct. */
interface Wire {
  port: string;
  name: string;
  direction: Direction;
}

type Found = Bus & { signals: string[] };

function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z][a-z])/g, '$1_$2').toLowerCase();
}

/** What is left of a name without the marks of its direction. */
function stem(name: string, marks: RegExp = /^(?:i|o|io|in|out)$/): string {
  const parts = name.split('_').filter(Boolean);
  if (marks.test(parts.at(-1) ?? '')) parts.pop();
  else if (marks.test(parts[0] ?? '')) parts.shift();
  return parts.join('_');
}

function roleOf(direction: Direction | undefined): Bus['role'] {
  return direction === 'output' ? 'manager' : direction === 'input' ? 'subordinate' : null;
}

function matchSignature(
  { protocol, signal, needs, fromManager }: Signature,
  wires: Wire[],
): Found[] {
  const groups = new Map<string, (Wire & { signal: string })[]>();
  for (const wire of wires) {
    const match = [...wire.name.matchAll(signal)].at(-1);
    if (!match) continue;
    const rest = `${wire.name.slice(0, match.index)}_${wire.name.slice(match.index + match[0].length)}`;
    // `in_tdata` and `out_tdata` are two streams, so there only the one-letter marks are dropped.
    const key = stem(
      rest,
      /^(in|out)_/.test(wire.port) && protocol !== 'Wishbone' ? /^[io]$/ : undefined,
    );
    groups.set(key, [
      ...(groups.get(key) ?? []),
      { ...wire, signal: match[0].replace(/_(bits_)?/g, '') },
    ]);
  }
  return [...groups].flatMap(([name, members]): Found[] => {
    const signals = members.map((member) => member.signal);
    if (!needs.some((set) => set.every((each) => signals.includes(each)))) return [];
    const isLite =
      protocol === 'AXI4' && !signals.some((each) => /^a[wr](len|burst)$|^[wr]last$/.test(each));
    const role = roleOf(members.find((member) => fromManager.test(member.signal))?.direction);
    const ports = [...new Set(members.map(({ port }) => port))];
    return [
      {
        name: name || protocol.toLowerCase(),
        protocol: isLite ? 'AXI-Lite' : protocol,
        role,
        ports,
        signals,
      },
    ];
  });
}

/** A `valid` and a `ready` of opposite directions, with the ports that share their prefix and flow with `valid`. */
function matchHandshakes(wires: Wire[]): Bus[] {
  const keyOf = (wire: Wire, word: RegExp, marks?: RegExp): string | undefined =>
    word.test(wire.name) ? stem(wire.name.replace(word, '_'), marks) : undefined;
  const [valid, ready] = [
    /(?:^|_)(?:valid|vld)(?:_|$)|valid(?=_[io]$|$)/,
    /(?:^|_)(?:ready|rdy)(?:_|$)|ready(?=_[io]$|$)/,
  ];
  const taken = new Set<Wire>();
  const pairs = [/^[io]$/, undefined].flatMap((marks) =>
    wires.flatMap((source) => {
      const key = taken.has(source) ? undefined : keyOf(source, valid, marks);
      const sink =
        key === undefined
          ? undefined
          : wires.find(
              (each) =>
                !taken.has(each) &&
                each.direction !== source.direction &&
                keyOf(each, ready, marks) === key,
            );
      if (!sink) return [];
      taken.add(source).add(sink);
      return [{ key: key!, marks, source, sink }];
    }),
  );
  // The longest prefix claims a port first.
  const buses = pairs
    .toSorted((left, right) => right.key.length - left.key.length)
    .map(({ key, marks, source, sink }): Bus => {
      const belongs = (wire: Wire): boolean => {
        const name = stem(wire.name, marks);
        return key === ''
          ? /^(data|last|payload)$/.test(name)
          : `${name}_`.startsWith(`${key}_`) || name.endsWith(`_${key}`);
      };
      const payload = wires.filter(
        (wire) =>
          !taken.has(wire) &&
          wire.direction === source.direction &&
          belongs(wire) &&
          !/clk|clock|rst|reset/.test(wire.name),
      );
      for (const wire of payload) taken.add(wire);
      const ports = wires
        .filter((wire) => wire === source || wire === sink || payload.includes(wire))
        .map(({ port }) => port);
      return {
        name: key || (source.direction === 'input' ? 'in' : 'out'),
        protocol: 'valid/ready',
        role: roleOf(source.direction),
        ports: [...new Set(ports)],
      };
    });
  return buses;
}

function matchAll(wires: Wire[], plainWires: Wire[]): Bus[] {
  const buses: Bus[] = [];
  const isFree = ({ port }: Wire): boolean => !buses.some(({ ports }) => ports.includes(port));
  for (const signature of SIGNATURES) {
    for (const { name, protocol, role, ports } of matchSignature(signature, wires.filter(isFree)))
      buses.push({ name, protocol, role, ports });
  }
  return [...buses, ...matchHandshakes(plainWires.filter(isFree))];
}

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

/** Fills in each module's buses and each interface's protocol. */
export function findBuses(modules: Module[], interfaces: Interface[], packages: Package[]): void {
  const typedefs = new Map(
    [...packages, ...modules, ...interfaces].flatMap(({ id, types }) =>
      types.map((type) => [`${id}#${type.name}`, type] as const),
    ),
  );
  const fieldNames = (
    typed: { typeReference: TypeReference | null; fields?: Field[] },
    depth: number,
  ): string[] => {
    const { typeReference: reference, fields } = typed;
    if (fields?.length)
      return fields.flatMap((field) => [
        field.name,
        ...(depth > 0 ? fieldNames(field, depth - 1).map((inner) => `${field.name}_${inner}`) : []),
      ]);
    const named = reference && typedefs.get(`${reference.owner}#${reference.name}`);
    return named && named !== typed && depth >= 0
      ? fieldNames(named, named.kind === 'alias' ? depth - 0.25 : depth)
      : [];
  };
  for (const each of interfaces) each.protocol = interfaceBus(each.signals)?.protocol ?? null;
  for (const module of modules) {
    const dataPorts = module.ports.filter((port) => !port.interface);
    const plain = dataPorts.map(({ name, direction }) => ({
      port: name,
      name: snakeCase(name),
      direction,
    }));
    const ofStructs = dataPorts.flatMap((port) => {
      const prefix = stem(snakeCase(port.name).replace(HALF, ''));
      const fields = fieldNames(port, 1);
      const isBus = fields.some((name) => /valid|ready|psel|htrans|hresp|cyc|ack/i.test(name));
      return isBus
        ? fields.map((field) => ({
            port: port.name,
            name: `${prefix}_${snakeCase(field)}`,
            direction: port.direction,
          }))
        : [];
    });
    const buses = matchAll([...plain, ...ofStructs], plain);
    const isFree = (name: string): boolean => !buses.some(({ ports }) => ports.includes(name));
    buses.push(
      ...matchHandshakes(
        ofStructs.filter(({ port, name }) => isFree(port) && /_(valid|ready)$/.test(name)),
      ).filter(
        (bus, index, all) =>
          all.findIndex(({ ports }) => ports[0] === bus.ports[0] || ports[1] === bus.ports[0]) ===
          index,
      ),
    );
    buses.push(...matchTypeNames(dataPorts.filter(({ name }) => isFree(name))));
    for (const { name, interface: used } of module.ports) {
      if (!used) continue;
      const declared = interfaces.find((each) => each.name === used.name);
      const protocol = declared ? declared.protocol : protocolOfTypeName(used.name);
      const modport = declared?.modports.find((each) => each.name === used.modport);
      const byName = /^(m|mst|master|manager|source|src)$/i.test(used.modport ?? '')
        ? 'manager'
        : /^(s|slv|slave|subordinate|sink)$/i.test(used.modport ?? '')
          ? 'subordinate'
          : null;
      if (protocol)
        buses.push({
          name,
          protocol,
          role: (modport && interfaceBus(modport.signals)?.role) ?? byName,
          ports: [name],
        });
    }
    const order = new Map(module.ports.map(({ name }, index) => [name, index]));
    module.buses = buses.sort(
      (left, right) => order.get(left.ports[0]!)! - order.get(right.ports[0]!)!,
    );
    // Buses are named in `\layout`, so two must not share a name.
    for (const bus of buses.filter((each) =>
      buses.some((other) => other !== each && other.name === each.name),
    )) {
      bus.name = `${bus.name}_${bus.role === 'manager' ? 'out' : 'in'}`;
    }
  }
}
