/** Groups wires into buses, by the signal names that each protocol's standard gives. */
import type { Bus, Direction, Protocol } from '../../../../schemas/design.js';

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
export interface Wire {
  port: string;
  name: string;
  direction: Direction;
}

export function snakeCase(name: string): string {
  const lower = name.toLowerCase();
  return lower === name ? name : name.replace(/([a-z\d])([A-Z][a-z])/g, '$1_$2').toLowerCase();
}

const DIRECTION_MARKS = /^(?:i|o|io|in|out)$/;
const LETTER_MARKS = /^[io]$/;

/** What is left of a name without the marks of its direction. */
export function stem(name: string, marks: RegExp = DIRECTION_MARKS): string {
  const parts = name.split('_').filter(Boolean);
  if (marks.test(parts.at(-1) ?? '')) parts.pop();
  else if (marks.test(parts[0] ?? '')) parts.shift();
  return parts.join('_');
}

export function roleOf(direction: Direction | undefined): Bus['role'] {
  return direction === 'output' ? 'manager' : direction === 'input' ? 'subordinate' : null;
}

function lastMatch(pattern: RegExp, text: string): RegExpExecArray | undefined {
  let last: RegExpExecArray | undefined;
  for (let match; (match = pattern.exec(text));) last = match;
  return last;
}

function matchSignature({ protocol, signal, needs, fromManager }: Signature, wires: Wire[]): Bus[] {
  const groups = new Map<string, (Wire & { signal: string })[]>();
  for (const wire of wires) {
    const match = lastMatch(signal, wire.name);
    if (!match) continue;
    const rest = `${wire.name.slice(0, match.index)}_${wire.name.slice(match.index + match[0].length)}`;
    // `in_tdata` and `out_tdata` are two streams, so there only the one-letter marks are dropped.
    const key = stem(
      rest,
      /^(in|out)_/.test(wire.port) && protocol !== 'Wishbone' ? LETTER_MARKS : DIRECTION_MARKS,
    );
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push({ signal: match[0].replace(/_(bits_)?/g, ''), ...wire });
  }
  return [...groups].flatMap(([name, members]): Bus[] => {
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
      },
    ];
  });
}

const VALID = /(?:^|_)(?:valid|vld)(?:_|$)|valid(?=_[io]$|$)/;
const READY = /(?:^|_)(?:ready|rdy)(?:_|$)|ready(?=_[io]$|$)/;

interface Handshake {
  /** What the two names share. */
  key: string;
  /** The marks of direction that were dropped to get it. */
  marks: RegExp;
  valid: Wire;
  ready: Wire;
}

function keyOf({ name }: Wire, word: RegExp, marks: RegExp): string | undefined {
  return word.test(name) ? stem(name.replace(word, '_'), marks) : undefined;
}

/** Each `valid` with a `ready` of the opposite direction. */
function pairHandshakes(wires: Wire[]): Handshake[] {
  const free = new Set(wires.filter(({ name }) => READY.test(name)));
  const handshakes: Handshake[] = [];
  for (const marks of [LETTER_MARKS, DIRECTION_MARKS]) {
    for (const valid of free.size > 0 ? wires : []) {
      const key = keyOf(valid, VALID, marks);
      if (key === undefined || handshakes.some((each) => each.valid === valid)) continue;
      const ready = [...free].find(
        (each) => each.direction !== valid.direction && keyOf(each, READY, marks) === key,
      );
      if (!ready) continue;
      free.delete(ready);
      handshakes.push({ key, marks, valid, ready });
    }
  }
  return handshakes;
}

/** It shares the handshake's prefix or suffix, and flows with `valid`. */
function isPayload(wire: Wire, { key, marks, valid }: Handshake): boolean {
  if (wire.direction !== valid.direction || /clk|clock|rst|reset/.test(wire.name)) return false;
  const name = stem(wire.name, marks);
  if (key === '') return /^(data|last|payload)$/.test(name);
  return `${name}_`.startsWith(`${key}_`) || name.endsWith(`_${key}`);
}

export function matchHandshakes(wires: Wire[]): Bus[] {
  const handshakes = pairHandshakes(wires);
  const taken = new Set(handshakes.flatMap(({ valid, ready }) => [valid, ready]));
  // The longest prefix claims a port first.
  handshakes.sort((left, right) => right.key.length - left.key.length);
  return handshakes.map((handshake) => {
    const { key, valid, ready } = handshake;
    const members = wires.filter(
      (wire) =>
        wire === valid || wire === ready || (!taken.has(wire) && isPayload(wire, handshake)),
    );
    for (const wire of members) taken.add(wire);
    return {
      name: key || (valid.direction === 'input' ? 'in' : 'out'),
      protocol: 'valid/ready',
      role: roleOf(valid.direction),
      ports: [...new Set(members.map(({ port }) => port))],
    };
  });
}

export function matchAll(wires: Wire[], plainWires: Wire[]): Bus[] {
  const buses: Bus[] = [];
  const taken = new Set<string>();
  const isFree = ({ port }: Wire): boolean => !taken.has(port);
  const spelled = wires
    .map(({ name }) => name)
    .join(' ')
    .replace(/_(bits_)?/g, '');
  const mayBeThere = ({ needs }: Signature): boolean =>
    needs.some((set) => set.every((signal) => spelled.includes(signal)));
  for (const signature of SIGNATURES.filter(mayBeThere)) {
    for (const bus of matchSignature(signature, wires.filter(isFree))) {
      buses.push(bus);
      for (const port of bus.ports) taken.add(port);
    }
  }
  return [...buses, ...matchHandshakes(plainWires.filter(isFree))];
}
