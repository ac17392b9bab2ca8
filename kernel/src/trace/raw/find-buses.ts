import {
  isOneBit,
  nearestTopFirst,
  type Variable,
  type WaveformHeader,
} from '../waveform/header.js';

/** A valid/ready pair. */
export interface Channel {
  valid: number;
  ready: number;
  /** The signal with this ending in place of `valid`, such as `addr`. */
  field(ending: string): Variable | undefined;
}

export type Bus = { name: string } & (
  | { kind: 'read'; ar: Channel; r: Channel }
  | { kind: 'write'; aw: Channel; w: Channel; b: Channel }
  | { kind: 'transfer'; channel: Channel }
);

type Direction = 'i' | 'o' | '';

/** Takes the direction off `in_valid_i` or `o_valid`. */
function splitDirection(name: string): { stem: string; direction: Direction } {
  const [, before = '', stem = '', after = ''] =
    /^(?:([io])_)?(.*?)(?:_([io]))?$/s.exec(name.toLowerCase()) ?? [];
  return { stem, direction: (after || before) as Direction };
}

interface NamedChannel extends Channel {
  scope: string;
  /** What comes before `valid`. */
  prefix: string;
  direction: Direction;
}

function findChannels({ variables }: WaveformHeader): NamedChannel[] {
  const valids = variables.filter(
    (variable) => isOneBit(variable) && /valid|vld/i.test(variable.name),
  );
  const scopes = new Set(valids.map(({ scope }) => scope));
  const byName = new Map<string, Variable>();
  for (const variable of variables.filter(({ scope }) => scopes.has(scope))) {
    const { stem, direction } = splitDirection(variable.name);
    byName.set(`${variable.scope} ${stem} ${direction}`, variable);
  }
  return nearestTopFirst(valids).flatMap(({ name, scope, net }) => {
    const { stem, direction } = splitDirection(name);
    const [, prefix, word] = /^(.*)(valid|vld)$/s.exec(stem) ?? [];
    if (prefix === undefined) return [];
    const find = (ending: string, wanted: Direction): Variable | undefined =>
      byName.get(`${scope} ${prefix}${ending} ${wanted}`) ??
      byName.get(`${scope} ${prefix}${ending} `);
    const ready = find(
      word === 'vld' ? 'rdy' : 'ready',
      ({ i: 'o', o: 'i', '': '' } as const)[direction],
    );
    if (!ready || !isOneBit(ready)) return [];
    return {
      scope,
      prefix,
      direction,
      valid: net,
      ready: ready.net,
      field: (ending: string) => find(ending, direction),
    };
  });
}

function busName(scope: string, prefix: string, fallback: string): string {
  return [scope, prefix.replace(/_+$|(?<=_|^)t$/, '').replace(/_+$/, '') || fallback]
    .filter(Boolean)
    .join('.');
}

/**
 * The buses of a waveform, told by the names of their signals. One that passes through several
 * modules is listed once, under its name nearest the top.
 */
export function findBuses(header: WaveformHeader): Bus[] {
  const channels = findChannels(header);
  const byPrefix = new Map(
    channels.map((channel) => [`${channel.scope} ${channel.prefix}`, channel]),
  );
  const taken = new Set<string>();
  const claim = (...members: Channel[]): boolean => {
    const keys = members.map(({ valid, ready }) => `${valid} ${ready}`);
    const isNew = keys.some((key) => !taken.has(key));
    for (const key of keys) taken.add(key);
    return isNew;
  };
  const buses: Bus[] = [];
  for (const address of channels) {
    const [, prefix, letters, gap] = /^(.*)(ar|aw)(_?)$/s.exec(address.prefix) ?? [];
    if (prefix === undefined) continue;
    const name = busName(address.scope, prefix, 'axi');
    const [r, w, b] = ['r', 'w', 'b'].map((letter) =>
      byPrefix.get(`${address.scope} ${prefix}${letter}${gap}`),
    );
    if (letters === 'ar' && r && claim(address, r))
      buses.push({ name, kind: 'read', ar: address, r });
    if (letters === 'aw' && w && b && claim(address, w, b))
      buses.push({ name, kind: 'write', aw: address, w, b });
  }
  for (const channel of channels.filter((each) => claim(each))) {
    const name = busName(
      channel.scope,
      channel.prefix,
      channel.direction ? `valid_${channel.direction}` : 'valid',
    );
    buses.push({ name, kind: 'transfer', channel });
  }
  return buses;
}
