import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { Fnv64 } from '../../../src/trace/fnv.js';
import { samplePath, testWithSamples, testWithTool } from '../../support/index.js';
import { event, LAYOUTS, pccxOf, read, SAMPLE } from '../support.js';

const payloadStart = (file: Buffer) => 16 + Number(file.readBigUInt64LE(8));

test('the checksum has the published test values', () => {
  expect(new Fnv64().update(Buffer.from('a')).value).toBe(0xaf63dc4c8601ec8cn);
  expect(new Fnv64().update(Buffer.from('f')).update(Buffer.from('oobar')).value).toBe(
    0x85944171f73967e8n,
  );
});

test.each(LAYOUTS)('reads the %s layout, told by content', async (layout) => {
  const { events, part, messages } = await read(pccxOf(SAMPLE, layout));
  const hasNames = layout === 'bincode' || layout === 'flatbuf';
  expect(events).toEqual(SAMPLE.map((each) => (hasNames ? each : { ...each, api: undefined })));
  expect(part).toMatchObject({
    unit: 'cycle',
    statedLength: '2200',
    attributes: { layout },
    npu: { cores: 4, clockMhz: 500, macRows: 8, macCols: 4 },
  });
  expect(messages).toEqual({});
});

test.each(LAYOUTS)('times beyond 2^53 are exact in %s', async (layout) => {
  const late = [event(0, 'DMA_READ', 2n ** 62n + 1n, 2n ** 53n + 1n)];
  expect((await read(pccxOf(late, layout, 2n ** 63n - 1n))).events).toEqual(late);
});

test.each(LAYOUTS)('%s records that straddle two pieces of input are whole', async (layout) => {
  const events = Array.from({ length: 45_000 }, (_, index) =>
    event(index % 3, 'MAC_COMPUTE', index * 7, 5),
  );
  expect(JSON.stringify((await read(pccxOf(events, layout, 1e6))).events)).toBe(
    JSON.stringify(events),
  );
});

test.each(LAYOUTS)('a cut-off %s file is refused with the byte offset', async (layout) => {
  const whole = pccxOf(SAMPLE, layout);
  await expect(read(whole.subarray(0, -7))).rejects.toThrow(
    `trace: at byte ${whole.length - 7}: the file ends, but its payload should run to byte`,
  );
});

test('a wrong checksum is reported with both values, and the events are kept', async () => {
  const file = pccxOf(SAMPLE);
  file[payloadStart(file) + 28]! ^= 1;
  const { events, messages } = await read(file);
  expect(events).toHaveLength(SAMPLE.length);
  expect(messages['checksum-mismatch']).toMatch(
    /bytes \d+ to \d+\) has checksum \d+, but the header says \d+/,
  );
});

test.each([
  ['the header length', () => 8, 'header length'],
  ['the event count', (start: number) => start + 8, 'events cannot fit'],
  ["a name's length", (start: number) => start + 36, 'runs past the end'],
])('%s beyond the file is refused at its offset', async (_what, offsetOf, message) => {
  const file = pccxOf(SAMPLE);
  const offset = offsetOf(payloadStart(file));
  file.writeBigUInt64LE(2n ** 60n, offset);
  await expect(read(file)).rejects.toThrow(new RegExp(`at byte ${offset}: .*${message}`));
});

test('another major version is refused', async () => {
  const file = pccxOf(SAMPLE);
  file[4] = 2;
  await expect(read(file)).rejects.toThrow('version 2.1');
});

test('an event that ends past 2^63 is refused', async () => {
  await expect(read(pccxOf([event(0, 'DMA_READ', 2n ** 62n, 2n ** 62n)]))).rejects.toThrow(
    'past the limit',
  );
});

test('an empty trace opens, with a warning', async () => {
  expect(await read(pccxOf([]))).toMatchObject({
    events: [],
    messages: { 'empty-trace': 'The trace holds 0 events.' },
  });
});

test('unsorted, overlapping, late and unknown events are counted', async () => {
  const { messages } = await read(
    pccxOf([
      event(0, 'DMA_READ', 50, 100),
      event(0, 'DMA_READ', 10, 60),
      event(0, 'DMA_READ', 60, 5),
      event(0, 'MAC_COMPUTE', 60, 5),
      event(1, 'NOP', 2199, 2),
    ]),
  );
  expect(messages).toEqual({
    'unsorted-events': expect.stringMatching(/^1 event /),
    'overlapping-events': expect.stringMatching(/^2 events /),
    'events-past-end': expect.stringMatching(/^1 event /),
    'unknown-event-names': expect.stringContaining('"NOP"'),
  });
});

test('gzip is undone, and a cut-off gzip is refused', async () => {
  const packed = gzipSync(pccxOf(SAMPLE));
  expect((await read(packed)).events).toEqual(SAMPLE);
  await expect(read(packed.subarray(0, -40))).rejects.toThrow(
    /gzip data is cut short or damaged after \d+ unpacked bytes/,
  );
});

testWithTool('zstd')('zstd is undone, and a window past the limit is refused', async () => {
  const pack = (...flags: string[]) =>
    execFileSync('zstd', ['-c', ...flags], { input: pccxOf(SAMPLE) });
  expect((await read(pack())).events).toEqual(SAMPLE);
  await expect(read(pack().subarray(0, -20))).rejects.toThrow('zstd data is cut short');
  await expect(read(pack('--long=30'))).rejects.toThrow('limit of 128 MiB');
});

testWithSamples("pccx-lab's own files decode to their reference values", async () => {
  const { traces } = JSON.parse(readFileSync(samplePath('pccx/expected.json'), 'utf8'));
  for (const [name, expected] of Object.entries<{
    event_count: number;
    max_end_cycle: number;
    api_calls?: { name: string }[];
  }>(traces)) {
    const { events, part, messages } = await read(readFileSync(samplePath(`pccx/${name}`)));
    expect([events.length, part.extent?.stop]).toEqual([
      expected.event_count,
      String(expected.max_end_cycle),
    ]);
    expect(events.flatMap(({ api }) => api ?? [])).toEqual(
      expected.api_calls?.map((call) => call.name),
    );
    expect(messages).not.toHaveProperty('checksum-mismatch');
  }
});
