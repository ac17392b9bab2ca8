import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createContext } from '../../../../src/io/context.js';
import { withTrace } from '../../../../src/trace/open.js';
import { scratchFolder } from '../../../support/index.js';
import { onContent } from '../../support.js';
import { fileOf, printed, scanned } from './support.js';

const span = (fields: object) => ({
  ph: 'X',
  cat: 'kernel',
  name: 'k',
  pid: 0,
  tid: 7,
  ts: 1,
  dur: 1,
  ...fields,
});
const json = (traceEvents: object[], header: object = {}) =>
  JSON.stringify({ traceEvents, ...header });

function stored(content: string | Uint8Array, columns = 'name, start, duration') {
  return onContent(content, async (trace) => ({
    rows: await trace.database.rows(`SELECT ${columns} FROM events`),
    part: trace.parts[0]!,
    messages: Object.fromEntries(trace.diagnostics.map(({ code, message }) => [code, message])),
  }));
}

test.each([
  ['1700000000000000.001', 1700000000000000001n],
  ['"1700000000000000.999"', 1700000000000000999n],
  ['12.5', 12500n],
  ['1.7e15', 1700000000000000000n],
  ['1.2345E+2', 123450n],
  ['0.0015', 2n],
  ['-1.25', -1250n],
])('the time %s is read exactly', async (ts, start) => {
  const { spans, damage } = await scanned(fileOf([printed(0, { ts, dur: '"2.007"' })]));
  expect(spans).toMatchObject([{ start, duration: 2007 }]);
  expect(damage.mended).toBe(0);
});

test('any sound file gives what JSON.parse gives, in order of time', async () => {
  const text = fc.string({ unit: 'grapheme' });
  const args = fc.dictionary(text, fc.jsonValue({ maxDepth: 3, stringUnit: 'grapheme' }));
  const events = fc.array(
    fc.record({ name: text, cat: text, ts: fc.nat(50), dur: fc.nat(), args }),
  );
  await fc.assert(
    fc.asyncProperty(events, fc.constantFrom(0, 2, '\t'), async (all, indent) => {
      const written = JSON.stringify({ traceEvents: all.map(span) }, null, indent);
      const { spans, damage } = await scanned(Buffer.from(written));
      const expected = (JSON.parse(written) as { traceEvents: typeof all }).traceEvents
        .sort((left, right) => left.ts - right.ts)
        .map(({ name, cat, ts, dur, args }) => ({
          name,
          category: cat,
          start: BigInt(ts * 1000),
          duration: dur * 1000,
          args,
        }));
      expect(spans).toEqual(expected);
      expect(damage).toEqual({ mended: 0, lost: 0, stray: 0 });
    }),
    { seed: 8, numRuns: 100 },
  );
});

test('more names than the first table holds stay distinct', async () => {
  const events = Array.from({ length: 12_000 }, (_, ts) => span({ name: `k${ts % 9000}`, ts }));
  const { spans } = await scanned(Buffer.from(json(events)), { bytes: 1 << 21, slack: 0 });
  expect(spans.map(({ name }) => name)).toEqual(events.map(({ name }) => name));
});

test.each([
  ['a bare array', JSON.stringify([span({})])],
  ['gzip', gzipSync(json([span({})]))],
  [
    'a byte-order mark and CRLF',
    `\ufeff${JSON.stringify([span({})], null, 1).replaceAll('\n', '\r\n')}`,
  ],
  ['UTF-16', Buffer.from(`\ufeff${json([span({})])}`, 'utf16le')],
  ['an empty object at the end', json([span({}), {}])],
])('%s is read without a warning', async (_, content) => {
  expect(await stored(content)).toEqual(
    expect.objectContaining({ rows: [{ name: 'k', start: 0, duration: 1000 }], messages: {} }),
  );
});

test('the header is read after the events, and its base time keeps every digit', async () => {
  const header = {
    distributedInfo: { rank: 3, world_size: 8 },
    deviceProperties: [{ id: 0, name: 'GPU A' }],
  };
  const content = json([span({ ts: 2.001 })], header).replace(
    /\}$/,
    ', "baseTimeNanoseconds": 1767189312000000001}',
  );
  expect((await stored(content)).part).toMatchObject({
    rank: 3,
    timeBase: '1767189312000002002',
    attributes: { gpu: { devices: [{ id: 0, name: 'GPU A' }], worldSize: 8 } },
  });
});

test('damage in the header costs neither the rank nor an event', async () => {
  const header =
    '{"distributedInfo": {"backend": , "rank": "5", "pg": "a"b"}, "traceName": "C:\\x\\",';
  const { part, rows } = await stored(`${header} "traceEvents": [${JSON.stringify(span({}))}]}`);
  expect([part.rank, rows.length]).toEqual([5, 1]);
});

test('starts further apart than a double can count stay exact', async () => {
  const { rows } = await stored(fileOf([printed(0, { ts: '0' }), printed(1)]), 'start');
  expect(rows).toEqual([{ start: 0 }, { start: 1700000000000001125n }]);
});

test('old categories get their new names, and only GPU work has a device', async () => {
  const cats = [
    'Kernel',
    'Memcpy',
    'Memset',
    'Runtime',
    'Operator',
    'gpu_user_annotation',
    'cuda_sync',
  ];
  const { rows } = await stored(
    json(cats.map((cat) => span({ cat, pid: 2, tid: 'stream 7' }))),
    'category, device',
  );
  expect(rows.map(Object.values)).toEqual([
    ['kernel', 2],
    ['gpu_memcpy', 2],
    ['gpu_memset', 2],
    ['cuda_runtime', null],
    ['cpu_op', null],
    ['gpu_user_annotation', null],
    ['cuda_sync', null],
  ]);
});

test('an event that names no device is on that of its neighbours', async () => {
  const events = [
    span({ pid: 99 }),
    span({ pid: 99, args: { device: '3' } }),
    span({ pid: undefined }),
  ];
  expect((await stored(json(events), 'DISTINCT device')).rows).toEqual([{ device: 3 }]);
});

test('begin and end events pair within their thread, in order of time', async () => {
  const mark = (ph: string, ts: number, tid: number, name?: string, args?: object) => ({
    ph,
    ts,
    pid: 1,
    tid,
    name,
    args,
  });
  const events = [
    mark('E', 9, 1, undefined, { b: 2 }),
    mark('B', 0, 1, 'outer', { a: 1 }),
    mark('B', 1, 2, 'other'),
    mark('B', 2, 1, 'inner'),
    mark('E', 3, 2),
    mark('E', 5, 1),
    mark('B', 6, 2, 'never ends'),
  ];
  const { rows, messages } = await stored(
    json(events),
    'name, start, duration, json(args)::VARCHAR AS args',
  );
  expect(rows.map(Object.values)).toEqual([
    ['outer', 0, 9000, '{"a":1,"b":2}'],
    ['other', 1000, 2000, null],
    ['inner', 2000, 3000, null],
  ]);
  expect(messages).toEqual({
    'unpaired-events': 'Left out 1 begin or end event without a partner.',
  });
});

test("in JAX's JSON only the streams of GPU processes are work", async () => {
  const named = (name: string, tid: number, value: string) => ({
    ph: 'M',
    name,
    pid: 1,
    tid,
    args: { name: value },
  });
  const events = [
    span({ cat: undefined, pid: 1, tid: 1, name: 'MemcpyH2D' }),
    span({ cat: undefined, pid: 1, tid: 2, name: 'fusion' }),
    named('process_name', 0, '/device:GPU:4'),
    named('thread_name', 1, 'Stream #1'),
    named('thread_name', 2, 'XLA Ops'),
  ];
  expect((await stored(json(events), 'category, device')).rows).toEqual([
    { category: 'gpu_memcpy', device: 4 },
    { category: null, device: null },
  ]);
});

test('damage is counted in one warning, with the byte where it begins', async () => {
  const file = fileOf([printed(0), printed(1, { name: '"a"b"' }), printed(2, { ts: '' })]);
  expect((await stored(file)).messages).toEqual({
    'damaged-events': `Damaged, first at byte ${file.indexOf(printed(1, { name: '"a"b"' }))}: 1 event mended and kept; 1 event left out for want of a readable name or time.`,
  });
});

test('gzip that breaks off keeps what came before, and says so', async () => {
  const packed = gzipSync(fileOf(Array.from({ length: 3000 }, (_, index) => printed(index))));
  const { rows, messages } = await stored(packed.subarray(0, packed.length / 2));
  expect(rows.length).toBeGreaterThan(1000);
  expect(messages['cut-short']).toContain('of its unpacked data');
});

test('a rank comes from the header, then from the path, and is otherwise 0', async () => {
  const plain = json([span({})]);
  const cwd = scratchFolder({
    'run/a-rank-5.json': json([span({})], { distributedInfo: { rank: 2 } }),
    'run/frank9.json': plain,
    'run/rank3/t.json': plain,
    'run/worker4.17.pt.trace.json': plain,
  });
  const ranks = (given: string) =>
    withTrace([given], {}, createContext({ cwd }), (trace) =>
      Promise.resolve(trace.parts.map(({ rank }) => rank)),
    );
  expect(await ranks('run')).toEqual([2, 0, 3, 4]);
  expect(await ranks('run/rank3/t.json')).toEqual([3]);
});
