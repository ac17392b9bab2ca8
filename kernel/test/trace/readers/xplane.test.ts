import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { type Space, spaceVisitor } from '../../../src/trace/readers/xplane/planes.js';
import { walkMessage } from '../../../src/trace/readers/xplane/wire.js';
import { onContent } from '../support.js';

type Field = [number: number, value: number | bigint | string | Buffer];

function varint(value: number | bigint): number[] {
  const rest = BigInt.asUintN(64, BigInt(value));
  return rest < 128n ? [Number(rest)] : [Number(rest & 127n) | 128, ...varint(rest >> 7n)];
}

function message(...fields: Field[]): Buffer {
  return Buffer.from(
    fields.flatMap(([number, value]) =>
      typeof value === 'number' || typeof value === 'bigint'
        ? [...varint(number * 8), ...varint(value)]
        : [...varint(number * 8 + 2), ...varint(Buffer.byteLength(value)), ...Buffer.from(value)],
    ),
  );
}

const BASE = 1757516928109217723n;
const entry = (id: number, name: string, ...more: Field[]) =>
  message([1, id], [2, message([1, id], [2, name], ...more)]);
const event = (id: number, offsetPs: number, durationPs: number, ...more: Field[]): Field => [
  4,
  message([1, id], [2, offsetPs], [3, durationPs], ...more),
];

const GPU = message(
  [2, '/device:GPU:5'],
  [
    3,
    message(
      [2, 'Stream #1'],
      event(1, 2000, 3000, [4, message([1, 1], [4, 42])]),
      event(2, 9400, 1200),
      [4, message([1, 1], [5, 17], [3, 99_000])],
      [3, BASE],
      [99, 'a field of a later version'],
    ),
  ],
  [3, message([2, 'XLA Ops'], [3, BASE + 1n], event(1, 2000, 3000))],
  [4, entry(1, 'fusion', [5, message([1, 2], [7, 3])])],
  [4, entry(2, 'MemsetD8')],
  [5, entry(1, 'correlation_id')],
  [5, entry(2, 'hlo_op')],
  [5, entry(3, 'dot.7')],
);
const HOST = message(
  [2, '/host:CPU'],
  [4, entry(1, 'train')],
  [3, message([2, 'python'], [3, BASE], event(1, 0, 20_000))],
);
const SPACE = message([1, GPU], [1, HOST], [4, 'node-a']);

function stored(content: Buffer) {
  return onContent(content, async (trace) => ({
    rows: (
      await trace.database.rows(
        `SELECT device, category, name, start, duration, correlation, args->>'hlo_op' FROM events`,
      )
    ).map(Object.values),
    part: trace.parts[0]!,
    codes: trace.diagnostics.map(({ code }) => code),
  }));
}

test("streams are GPU work, derived lines are not, and ids are each plane's own", async () => {
  expect(await stored(SPACE)).toMatchObject({
    rows: [
      [null, 'xla', 'train', 0, 20, null, null],
      [5, 'kernel', 'fusion', 2, 3, 42, 'dot.7'],
      [null, 'gpu_user_annotation', 'fusion', 3, 3, null, 'dot.7'],
      [5, 'gpu_memcpy', 'MemsetD8', 9, 2, null, null],
    ],
    part: { timeBase: String(BASE), labels: { node: 'node-a' } },
    codes: [],
  });
});

test('a file that breaks off keeps the planes before the break', async () => {
  const { rows, codes } = await stored(SPACE.subarray(0, GPU.length + 25));
  expect([rows.length, codes]).toEqual([3, ['cut-short']]);
});

test('a malformed event is left out alone', async () => {
  const line = message([2, 'Stream #1'], [4, Buffer.of(0x0a, 0x7f)], event(1, 0, 1000));
  const { rows, codes } = await stored(
    message([1, message([2, '/device:GPU:0'], [3, line], [4, entry(1, 'k')])]),
  );
  expect([rows.length, codes]).toEqual([1, ['damaged-events']]);
});

async function walked(file: Buffer, size: number) {
  const chunks = Array.from({ length: Math.ceil(file.length / size) }, (_, index) =>
    file.subarray(index * size, (index + 1) * size),
  );
  const space: Space = { planes: [], errors: [] };
  return { isSound: await walkMessage(Readable.from(chunks), spaceVisitor(space)), space };
}

test('a file, damaged or not, is read the same wherever the chunks end', async () => {
  expect((await walked(SPACE, 1)).isSound).toBe(true);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(SPACE.length - 1), fc.nat(255)), { maxLength: 3 }),
      fc.integer({ min: 1, max: 40 }),
      async (changes, size) => {
        const file = Buffer.from(SPACE);
        for (const [at, byte] of changes) file[at] = byte;
        expect(await walked(file, size)).toEqual(await walked(file, file.length));
      },
    ),
    { seed: 8, numRuns: 300 },
  );
});
