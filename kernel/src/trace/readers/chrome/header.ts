import { matchAt } from '../../../io/words.js';
import { readLooseValue } from '../json/loose.js';
import type { Scan } from './scan.js';

const MAX_VALUE_LENGTH = 1 << 20;

/** What the keys beside `traceEvents` say. */
export interface Header {
  baseTime: bigint;
  rank: number | undefined;
  worldSize: number | null;
  node: string | undefined;
  deviceNames: Map<number, string>;
}

/** The JSON of a key's value. It is found by search, so damage elsewhere does not hide it. */
function find({ head, tail }: Scan, key: string): string | undefined {
  for (const edge of [head, tail]) {
    const at = edge.indexOf(`"${key}"`);
    if (at < 0) continue;
    const text = edge.toString('utf8', at + key.length + 2, at + MAX_VALUE_LENGTH);
    const colon = matchAt(/\s*:/y, text, 0);
    const json = colon && readLooseValue(text, colon[0].length).json;
    if (json) return json;
  }
  return undefined;
}

function wholeNumber(value: unknown): number | undefined {
  return /^\d{1,9}$/.test(String(value)) ? Number(value) : undefined;
}

export function readHeader(scan: Scan): Header {
  const parse = (key: string): unknown => JSON.parse(find(scan, key) ?? 'null');
  const distributed = (parse('distributedInfo') ?? {}) as Record<string, unknown>;
  const properties = parse('deviceProperties');
  const node = parse('host_name');
  const deviceNames = new Map<number, string>();
  for (const [index, device] of (Array.isArray(properties) ? properties : []).entries()) {
    const { id, name } = (device ?? {}) as Record<string, unknown>;
    if (typeof name === 'string' && name !== '') deviceNames.set(wholeNumber(id) ?? index, name);
  }
  const baseTime = /^"?([1-3]?\d{1,18})"?$/.exec(find(scan, 'baseTimeNanoseconds') ?? '')?.[1];
  return {
    baseTime: BigInt(baseTime ?? 0),
    rank: wholeNumber(distributed.rank),
    worldSize: wholeNumber(distributed.world_size) ?? null,
    node: typeof node === 'string' ? node : undefined,
    deviceNames,
  };
}
