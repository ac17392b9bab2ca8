import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { fileOf, printed, scanned } from './support.js';

const SOUND = [0, 1, 2, 3].map((index) => printed(index));
const NO_DAMAGE = { mended: 0, lost: 0, stray: 0 };
const timesOf = ({ spans }: Awaited<ReturnType<typeof scanned>>) =>
  spans.map(({ category, start, duration }) => ({ category, start, duration }));
const clean = () => scanned(fileOf(SOUND));

const NAMES: [fault: string, written: string, read: string][] = [
  ['a control character', '"a\x01b"', 'a\x01b'],
  ['bytes that are not UTF-8', '"a\xff\xfeb"', 'a\ufffd\ufffdb'],
  ['a raw newline', '"two\nlines"', 'two\nlines'],
  ['a Windows path', '"C:\\users\\new\\x.py"', 'C:\\users\\new\\x.py'],
  ['a backslash at its end', '"C:\\dir\\"', 'C:\\dir\\'],
  ['half a surrogate pair', '"a\\ud800b"', 'a\ufffdb'],
  ['one bare quote', '"5" wide"', '5" wide'],
  ['quoted arguments', '"f("a", "b")"', 'f("a", "b")'],
  ['JSON of its own', '"{"step": 1, "name": "fwd"}"', '{"step": 1, "name": "fwd"}'],
  ['the keys of an event', '"at {"ts": 3, "dur": 4}"', 'at {"ts": 3, "dur": 4}'],
  ['quotes beside braces', '"x"}, {"y"] z"', 'x"}, {"y"] z'],
  ['UTF-8 beside a quote', '"\xed\x95\x9c"\xea\xb8\x80"', '한"글'],
  ['no closing quote', '"open', 'open'],
];

const ARGS: [fault: string, written: string][] = [
  ['a missing value', '{"a": , "correlation": 5}'],
  ['a missing last value', '{"correlation": 5, "a": }'],
  ['a missing value and comma', '{"a": "correlation": 5}'],
  ['a missing comma', '{"a": 1 "correlation": 5}'],
  ['a comma too many', '{"a": [1, , 2,], "correlation": 5,}'],
  ['inf and nan', '{"a": inf, "b": -nan, "correlation": 5}'],
  ['a bare word', '{"a": default_pg, "correlation": 5}'],
  ['bare quotes', '{"a": "say "hi" now", "correlation": 5}'],
  ['bare quotes in a list', '{"a": ["x "y" z", ""], "correlation": 5}'],
  ['a quoted list of strings', '{"a": "["x", "y"]", "correlation": 5}'],
  ['a backslash at the end of a string', '{"a": "C:\\dir\\", "correlation": 5}'],
  ['a backslash at the end of the last string', '{"correlation": 5, "a": "C:\\dir\\"}'],
  ['an unclosed string', '{"correlation": 5, "a": "open}'],
  ['an unclosed list', '{"correlation": 5, "a": [1, 2}'],
  ['no closing brace', '{"correlation": 5, "a": 1'],
  ['a key of an event', '{"name": "n", "ts": , "correlation": 5}'],
];

describe.each([0, 1, 3])('damage in event %i of four', (index) => {
  const damaged = (fields: Record<string, string>) =>
    scanned(fileOf(SOUND.with(index, printed(index, fields))));

  test.each(NAMES)('a name with %s is kept', async (_, name, read) => {
    const result = await damaged({ name });
    expect(result.spans).toEqual(
      (await clean()).spans.map((span, at) => (at === index ? { ...span, name: read } : span)),
    );
    expect(result).toMatchObject({ damage: { ...NO_DAMAGE, mended: 1 }, isClosed: true });
  });

  test.each(ARGS)('arguments with %s keep the event and its correlation', async (_, args) => {
    const result = await damaged({ args });
    expect(timesOf(result)).toEqual(timesOf(await clean()));
    expect(result.spans[index]!.args.correlation).toBe(5);
    expect(result).toMatchObject({ damage: { ...NO_DAMAGE, mended: 1 }, isClosed: true });
  });

  test.each<Record<string, string>>([
    { ts: '' },
    { dur: '' },
    { name: '' },
    { dur: 'null' },
    { dur: 'NaN' },
    { dur: '-4' },
    { ts: '"soon"' },
    { dur: '1\x002' },
    { dur: '18446744073709551.615' },
  ])('with %j it alone is left out, and counted', async (fields) => {
    const result = await damaged(fields);
    expect(result.spans).toEqual((await clean()).spans.toSpliced(index, 1));
    expect(result).toMatchObject({ damage: { ...NO_DAMAGE, lost: 1 }, isClosed: true });
  });
});

test.each([
  ['no comma', '\n'],
  ['two commas', ',,\n'],
  ['zeros', ',\0\0\0\0'],
  ['a line of a log', ',\n[W1 kineto] buffer "full": {flushing}\n'],
  ['a bracket', '],\n'],
  ['bytes that are not UTF-8', '\xff,\xfe'],
])('%s between events loses none, and is counted', async (_, separator) => {
  const { spans, damage } = await scanned(fileOf(SOUND, separator));
  expect(spans).toEqual((await clean()).spans);
  expect(damage).toEqual({ ...NO_DAMAGE, stray: 3 });
});

test.each([
  ['opening brace', (event: string) => event.slice(1)],
  ['closing brace', (event: string) => event.slice(0, -1)],
  ['two braces', (event: string) => event.slice(1, -1)],
  ['commas', (event: string) => event.replaceAll(', "', ' "')],
])('events that all lack their %s are told apart', async (_, damage) => {
  const result = await scanned(fileOf(SOUND.map(damage)));
  expect(result.spans).toEqual((await clean()).spans);
  expect(result.damage.mended).toBe(4);
});

test('a stray word, put beside any space in an event, loses no event', async () => {
  const whole = timesOf(await clean());
  const event = SOUND[1]!;
  for (const { index } of event.matchAll(/[ ,](?=\S)|,/g)) {
    const result = await scanned(
      fileOf(SOUND.with(1, `${event.slice(0, index)} @stray@ ${event.slice(index)}`)),
    );
    expect([index, timesOf(result)]).toEqual([index, whole]);
  }
});

test('damage is mended whatever the order of the keys', async () => {
  const sorted = (index: number) =>
    `{"args": {"name": "x", "gap": }, "cat": "kernel", "dur": ${index}, "name": "a"b", "ph": "X", "pid": 0, "tid": 7, "ts": ${index}}`;
  const { spans } = await scanned(fileOf([1, 2, 3].map(sorted)));
  expect(spans.map(({ name, duration }) => [name, duration])).toEqual(
    [1, 2, 3].map((index) => ['a"b', 1000 * index]),
  );
});

test('a file cut at any byte keeps each event whose times are whole, and invents none', async () => {
  const file = fileOf(SOUND.slice(0, 2));
  const whole = timesOf(await clean());
  const ends = [...file.toString().matchAll(/"dur": [\d.]+,/g)].map(
    (found) => found.index + found[0].length,
  );
  for (let length = file.indexOf('[') + 1; length < file.lastIndexOf(']'); length++) {
    const result = await scanned(file.subarray(0, length));
    const kept = whole.slice(0, ends.filter((end) => end <= length).length);
    expect([length, timesOf(result), result.isClosed]).toEqual([length, kept, false]);
  }
});

test('a byte that cannot be JSON, put anywhere outside a number, loses no event', async () => {
  const whole = timesOf(await clean());
  const event = SOUND[1]!;
  for (let at = 0; at <= event.length; at++) {
    if (/^[\d.]{2}$/.test(event.slice(at - 1, at + 1))) continue;
    const stray = at % 2 === 0 ? '\0' : '\xff';
    const result = await scanned(
      fileOf(SOUND.with(1, event.slice(0, at) + stray + event.slice(at))),
    );
    expect([at, timesOf(result)]).toEqual([at, whole]);
    expect(result.damage).not.toEqual(NO_DAMAGE);
  }
});

const junk = fc.string({ unit: fc.constantFrom(...'"\\{}[],: \n\0\xffa1'), maxLength: 6 });
const edits = fc.array(fc.record({ at: fc.nat(220), removed: fc.nat(30), junk }), {
  minLength: 1,
  maxLength: 3,
});
const edited = (event: string, changes: { at: number; removed: number; junk: string }[]) =>
  changes.reduce(
    (text, { at, removed, junk }) => text.slice(0, at) + junk + text.slice(at + removed),
    event,
  );

test('whatever happens to one event, the others are read as they are', async () => {
  const { spans } = await clean();
  await fc.assert(
    fc.asyncProperty(fc.nat(3), edits, async (index, changes) => {
      const result = await scanned(fileOf(SOUND.with(index, edited(SOUND[index]!, changes))));
      expect(result.spans).toEqual(expect.arrayContaining(spans.toSpliced(index, 1)));
      expect(result.spans.length).toBeLessThanOrEqual(4);
    }),
    { seed: 8, numRuns: 400 },
  );
});

test('ranges in workers, and blocks of a compressed stream, give what one block gives', async () => {
  const lookalike = {
    args: '{"inner": [{"ph": "X", "name": "nested", "ts": 1, "dur": 1}], "text": "}, {"}',
  };
  const events = fc.array(
    fc.tuple(
      fc.nat(500),
      fc.constantFrom({}, {}, lookalike, { name: '"a"b"' }, { dur: '' }, { args: '{"a": }' }),
    ),
    { minLength: 150, maxLength: 200 },
  );
  await fc.assert(
    fc.asyncProperty(events, fc.integer({ min: 3000, max: 5000 }), async (kinds, bytes) => {
      const file = fileOf(kinds.map(([index, fields]) => printed(index, fields)));
      const expected = await scanned(file, { bytes: 1 << 20, slack: 0 });
      expect(expected.spans).toHaveLength(kinds.filter(([, fields]) => !('dur' in fields)).length);
      expect(await scanned(file, { bytes, slack: 3000 })).toEqual(expected);
      expect(await scanned(gzipSync(file), { bytes, slack: 3000 })).toEqual(expected);
    }),
    { seed: 8, numRuns: 4, endOnFailure: true },
  );
});

test('an event larger than a block keeps its times and costs no other event', async () => {
  const large = printed(1, { args: `{"text": "${'x'.repeat(9000)}"}` });
  const result = await scanned(gzipSync(fileOf(SOUND.with(1, large))), { bytes: 2048, slack: 512 });
  expect(timesOf(result)).toEqual(timesOf(await clean()));
  expect(result.damage.mended).toBe(1);
});
