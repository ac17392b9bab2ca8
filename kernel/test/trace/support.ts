import fc from 'fast-check';
import { NPU_EVENT_NAMES } from '../../../schemas/trace-tables.js';
import { createContext } from '../../src/io/context.js';
import { type OpenOptions, withTrace } from '../../src/trace/open.js';
import type { Trace } from '../../src/trace/trace.js';
import { scratchFolder } from '../support/index.js';

export interface TestEvent {
  core: number;
  name: string;
  start: number | bigint;
  duration: number | bigint;
  api?: string;
}

export const event = (
  core: number,
  name: string,
  start: number | bigint,
  duration: number | bigint,
  api?: string,
): TestEvent => ({
  core,
  name,
  start,
  duration,
  ...(api === undefined ? {} : { api }),
});

export const SAMPLE = [
  event(0, 'API_CALL', 0, 40, 'uca_init'),
  event(0, 'DMA_READ', 40, 300),
  event(1, 'DMA_READ', 43, 300),
  event(0, 'MAC_COMPUTE', 340, 266),
  event(1, 'SYSTOLIC_STALL', 343, 20),
  event(0, 'DMA_WRITE', 606, 1500),
];

export function randomEvents(maxLength: number, horizon = 2000) {
  return fc.array(
    fc.record({
      core: fc.nat(3),
      name: fc.constantFrom<string>(...NPU_EVENT_NAMES.slice(1), 'OTHER'),
      start: fc.nat(horizon),
      duration: fc.oneof(fc.nat(20), fc.nat(horizon / 2)),
    }),
    { minLength: 1, maxLength, size: 'max' },
  );
}

export function csvOf(events: readonly TestEvent[]) {
  const lines = events.map(
    ({ core, name, start, duration, api = '' }) => `${core},${name},${start},${duration},${api}\n`,
  );
  return `core,name,start,duration,api_name\n${lines.join('')}`;
}

function unsigned(bytes: number, value: number | bigint) {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt(value));
  return buffer.subarray(0, bytes);
}

const text = (value: string, bytes = 8) => [
  unsigned(bytes, Buffer.byteLength(value)),
  Buffer.from(value),
];

export const LAYOUTS = ['bincode', 'bincode-legacy', 'flatbuf', 'json'] as const;
export type Layout = (typeof LAYOUTS)[number];

function payloadOf(events: readonly TestEvent[], layout: Layout, cycles: number | bigint) {
  const fixed = ({ core, start, duration }: TestEvent) => [
    unsigned(4, core),
    unsigned(8, start),
    unsigned(8, duration),
  ];
  if (layout === 'json') {
    const objects = events.map(
      ({ core, name, start, duration }) =>
        `{"core_id":${core},"start_cycle":${start},"duration":${duration},"event_type":${JSON.stringify(name)}}`,
    );
    return [Buffer.from(`{"total_cycles":${cycles},"events":[${objects.join()}]}`)];
  }
  if (layout === 'flatbuf') {
    const names = events.flatMap(({ api }, index) =>
      api ? [[unsigned(4, index), ...text(api, 2)]] : [],
    );
    const typeOf = ({ name }: TestEvent) =>
      Math.max(0, (NPU_EVENT_NAMES as readonly string[]).indexOf(name));
    const table =
      names.length > 0 ? [Buffer.from('PCC2'), unsigned(4, names.length), ...names.flat()] : [];
    return [...events.flatMap((each) => [...fixed(each), unsigned(4, typeOf(each))]), ...table];
  }
  const fifth = ({ api }: TestEvent) =>
    layout === 'bincode-legacy' ? [] : api ? [Buffer.of(1), ...text(api)] : [Buffer.of(0)];
  return [
    unsigned(8, cycles),
    unsigned(8, events.length),
    ...events.flatMap((each) => [...fixed(each), ...text(each.name), ...fifth(each)]),
  ];
}

function fnv(bytes: Buffer) {
  return bytes.reduce(
    (hash, byte) => ((hash ^ BigInt(byte)) * 0x100000001b3n) % 2n ** 64n,
    0xcbf29ce484222325n,
  );
}

/** A .pccx file, made without the product's writer. */
export function pccxOf(
  events: readonly TestEvent[],
  layout: Layout = 'bincode',
  cycles: number | bigint = 2200,
) {
  const payload = Buffer.concat(payloadOf(events, layout, cycles));
  const checksum =
    layout === 'json' || payload.length > 1e5 ? '' : `,"checksum_fnv64":${fnv(payload)}`;
  const header = Buffer.from(
    `{"pccx_lab_version":"test","arch":{"mac_dims":[8,4],"isa_version":"1.1"},"trace":{"cycles":${cycles},"cores":4,"clock_mhz":500},` +
      `"payload":{"encoding":"${layout.replace('-legacy', '')}","byte_length":${payload.length}${checksum}}}`,
  );
  return Buffer.concat([
    Buffer.from(`PCCX\x01${layout === 'json' ? '\0' : '\x01'}\0\0`),
    unsigned(8, header.length),
    header,
    payload,
  ]);
}

/** Opens `content` as the file `trace`, whose name tells nothing. */
export function onContent<T>(
  content: string | Uint8Array,
  work: (trace: Trace) => Promise<T>,
  options: OpenOptions = {},
) {
  return withTrace(
    ['trace'],
    options,
    createContext({ cwd: scratchFolder({ trace: content }) }),
    work,
  );
}

export async function eventsOf(trace: Trace) {
  const rows = await trace.database.rows<Required<TestEvent>>(
    `SELECT core, name, start, duration, args->>'api_name' AS api FROM events`,
  );
  return rows.map(({ core, name, start, duration, api }) =>
    event(core, name, start, duration, api ?? undefined),
  );
}

export function read(content: string | Uint8Array, options: OpenOptions = {}) {
  return onContent(
    content,
    async (trace) => ({
      events: await eventsOf(trace),
      part: trace.parts[0]!,
      messages: Object.fromEntries(trace.diagnostics.map(({ code, message }) => [code, message])),
    }),
    options,
  );
}

export const byStart = <T extends TestEvent>(events: readonly T[]) =>
  events.toSorted((left, right) => Number(BigInt(left.start) - BigInt(right.start)));

/**
 * A VCD with a clock that rises at 5, 15, 25 and so on. `signals` maps `scope.name:width` to its
 * value in each cycle, which the edge that ends the cycle samples.
 */
export function vcdOf(signals: Record<string, (number | string)[]>, clock = 'tb.clk') {
  const entries = [clock, ...Object.keys(signals)].map((key, index) => {
    const [path = '', width = '1'] = key.split(':');
    const scopes = path.split('.');
    const variable = `$var wire ${width} c${index} ${scopes.pop()} $end`;
    return [
      ...scopes.map((scope) => `$scope module ${scope} $end`),
      variable,
      ...scopes.map(() => '$upscope $end'),
    ].join('\n');
  });
  const columns = Object.values(signals);
  const values = (cycle: number) =>
    columns.flatMap((column, index) =>
      column[cycle] === undefined ? [] : `b${column[cycle].toString(2)} c${index + 1}`,
    );
  const lines = [
    '$timescale 1ns $end',
    ...entries,
    '$enddefinitions $end',
    '#0',
    '0c0',
    ...values(0),
  ];
  for (let cycle = 0; cycle < Math.max(...columns.map(({ length }) => length)); cycle++) {
    lines.push(`#${10 * cycle + 5}`, ...values(cycle + 1), '1c0', `#${10 * cycle + 10}`, '0c0');
  }
  return `${lines.join('\n')}\n`;
}
