import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { generateSpans } from '../../src/trace/generate.js';
import { chooseWriter, exportSpans, exportTrace } from '../../src/trace/writers/export.js';
import { samplePath, scratchFolder, testWithSamples } from '../support/index.js';
import { csvOf, event, onContent, pccxOf, read, SAMPLE, vcdOf } from './support.js';

function exported(content: string | Uint8Array, output: string, format?: string) {
  return onContent(content, async (trace) => {
    await exportTrace(trace, chooseWriter(output, format), output);
    return readFileSync(path.join(trace.context.cwd, output));
  });
}

async function generated(output: string, tiles: number, cores = 32) {
  const cwd = scratchFolder();
  const spans = generateSpans({ tiles, cores, m: 64, n: 64, k: 64, elementBytes: 2 });
  await exportSpans(spans, chooseWriter(output, undefined), output, createContext({ cwd }));
  return readFileSync(path.join(cwd, output));
}

const payloadOf = (file: Buffer) => file.subarray(16 + Number(file.readBigUInt64LE(8)));

test('a .pccx export has the payload, header and checksum that were read', async () => {
  const events = [...SAMPLE, event(1, '이름', 2n ** 60n + 1n, 1)];
  const file = await exported(pccxOf(events, 'bincode', 2n ** 61n), 'out.pccx');
  expect(payloadOf(file).equals(payloadOf(pccxOf(events, 'bincode', 2n ** 61n)))).toBe(true);
  const { part, messages } = await read(file);
  expect(part).toMatchObject({
    npu: { clockMhz: 500, macRows: 8 },
    attributes: { checksum: expect.stringMatching(/^\d+$/) },
  });
  expect(messages).not.toHaveProperty('checksum-mismatch');
});

test('a trace made from an xsim log still says so after an export', async () => {
  expect((await read(await exported('PASS: 3 cycles\n', 'out.pccx'))).messages).toHaveProperty(
    'no-real-timing',
  );
});

test('a CSV export holds no formula, and reads back the same', async () => {
  const events = [
    ...SAMPLE,
    ...['=1+1', "'@x", '-2', 'a,"b"\nc'].map((name, index) => event(0, name, 3000 + index, 1)),
  ];
  const file = await exported(pccxOf(events), 'out.csv');
  expect(file.toString()).toContain("0,'=1+1,3000,1,\n");
  expect((await read(file)).events).toEqual(events);
});

test('a VCD export reads back as the same events, with those that touch joined', async () => {
  const file = await exported(pccxOf([...SAMPLE, event(1, 'SYSTOLIC_STALL', 363, 7)]), 'out.vcd');
  const { events, part } = await read(file);
  expect(events).toEqual(
    SAMPLE.map(({ core, name, start, duration }) =>
      event(core, name, start, name === 'SYSTOLIC_STALL' ? 27 : duration),
    ),
  );
  expect(part).toMatchObject({ unit: 'cycle', statedLength: '2200', npu: { clockMhz: 500 } });
});

test("a Chrome export is in microseconds of the trace's clock, with overlapping spans on threads of their own", async () => {
  const events = [
    event(0, 'DMA_READ', 100, 100),
    event(0, 'API_CALL', 110, 10, 'x'),
    event(0, 'MAC_COMPUTE', 150, 100),
  ];
  const { traceEvents } = JSON.parse((await exported(pccxOf(events), 'out.json')).toString());
  expect(traceEvents.filter(({ ph }: { ph: string }) => ph === 'X')).toMatchObject([
    { name: 'DMA_READ', cat: 'dma', ts: 0.2, dur: 0.2, tid: 1 },
    { name: 'API_CALL', tid: 1, args: { api_name: 'x' } },
    { name: 'MAC_COMPUTE', cat: 'mac', ts: 0.3, tid: 2 },
  ]);
});

test('an export refuses its own source, and a format that cannot hold the trace', async () => {
  await expect(exported(csvOf(SAMPLE), 'trace', 'csv')).rejects.toThrow('an input too');
  await expect(exported(vcdOf({ 'tb.a': [1, 0] }), 'out.pccx')).rejects.toThrow(
    'only events of NPU cores',
  );
});

test('the generator gives the same events in every format that holds them', async () => {
  const { events, part } = await read(await generated('g.pccx', 300, 2));
  expect([events.length, part.statedLength]).toEqual([8 + 300 * 2 * 5, part.extent?.stop]);
  expect((await read(await generated('g.csv', 300, 2))).events).toEqual(events);
  const busy = (all: typeof events) => all.reduce((sum, { duration }) => sum + Number(duration), 0);
  expect(busy((await read(await generated('g.vcd', 300, 2))).events)).toBe(busy(events));
});

testWithSamples("the generator rebuilds pccx-lab's sample byte for byte", async () => {
  expect(
    payloadOf(await generated('g.pccx', 100)).equals(
      payloadOf(readFileSync(samplePath('pccx/sim32_api.pccx'))),
    ),
  ).toBe(true);
});
