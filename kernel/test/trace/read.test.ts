import { expect, test } from '@jest/globals';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { NPU_EVENT_NAMES } from '../../../schemas/trace-tables.js';
import { createContext } from '../../src/io/context.js';
import { builtModule } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { withTrace } from '../../src/trace/open.js';
import { readRows, type RowFilter, type RowFormat } from '../../src/trace/read.js';
import { pccx, scratchFolder } from '../support/index.js';
import { csvOf, event, onContent, pccxOf, randomEvents, SAMPLE } from './support.js';

function streamed(filter: RowFilter, format: RowFormat, raw = false) {
  return onContent(
    pccxOf(SAMPLE),
    async (trace) => {
      const chunks: Buffer[] = [];
      for await (const chunk of readRows(trace, filter, format)) chunks.push(Buffer.from(chunk));
      return Buffer.concat(chunks);
    },
    { raw },
  );
}

test('raw mode has, for every cycle and core, the events that are active', async () => {
  const unrolls = fc.asyncProperty(randomEvents(30, 60), async (events) => {
    const rows = await onContent(
      csvOf(events),
      ({ database }) => database.rows('SELECT cycle, core, state, active FROM core_cycles'),
      { raw: true },
    );
    const names: readonly string[] = NPU_EVENT_NAMES;
    const expected = [];
    for (
      let cycle = 0;
      cycle < Math.max(...events.map(({ start, duration }) => start + duration));
      cycle++
    ) {
      for (let core = 0; core <= Math.max(...events.map((each) => each.core)); core++) {
        const types = events
          .filter(
            (each) =>
              each.core === core && each.start <= cycle && cycle < each.start + each.duration,
          )
          .map(({ name }) => Math.max(0, names.indexOf(name)));
        const state =
          names[Math.min(...types.filter(Boolean))] ?? (types.length > 0 ? 'UNKNOWN' : 'IDLE');
        expected.push({
          cycle,
          core,
          state,
          active: types.reduce((bits, type) => bits | (1 << type), 0),
        });
      }
    }
    expect(rows).toEqual(expected);
  });
  await fc.assert(unrolls, { seed: 5, numRuns: 8 });
});

test('raw mode states its size first, and refuses at once what cannot fit', async () => {
  const notes: string[] = [];
  const cwd = scratchFolder({ 'a.csv': csvOf([event(1, 'DMA_READ', 0, 1e15)]) });
  const opening = withTrace(
    ['a.csv'],
    { raw: true },
    createContext({ cwd, note: (note) => notes.push(note) }),
    () => Promise.resolve(),
  );
  await expect(opening).rejects.toThrow('too big for the cache');
  expect(notes).toEqual([expect.stringMatching(/2,000,000,000,000,000 rows .* TiB on disk/)]);
});

test('a span passes the filter if any of it lies in the range', async () => {
  const lines = (
    await streamed(
      { from: '340', to: '606', core: [0, 1], event: ['DMA_READ', 'DMA_WRITE'] },
      'csv',
    )
  ).toString();
  expect(lines).toBe(
    'part,track,core,device,category,name,start,duration,stop,correlation,args,rank\n0,core 1,1,,dma,DMA_READ,43,300,343,,,\n',
  );
});

test('an empty range holds no span, and one that runs backwards is refused', async () => {
  expect((await streamed({ from: '100', to: '100' }, 'jsonl')).toString()).toBe('');
  await expect(streamed({ from: '100', to: '50' }, 'jsonl')).rejects.toThrow(
    '--from 100 is after --to 50',
  );
});

test('JSON Lines has args as an object', async () => {
  expect(JSON.parse((await streamed({ maxRows: 1 }, 'jsonl')).toString())).toMatchObject({
    name: 'API_CALL',
    stop: 40,
    args: { api_name: 'uca_init' },
  });
});

test('a raw store streams its cycles as one Arrow stream of many batches', async () => {
  const table = tableFromIPC(new Uint8Array(await streamed({}, 'arrow', true)));
  expect([table.numRows, table.batches.length > 1]).toEqual([2200 * 2, true]);
  expect(table.get(2 * 343 + 1)?.toJSON()).toEqual({
    part: 0,
    cycle: 343n,
    core: 1,
    state: 'SYSTOLIC_STALL',
    active: 16,
  });
});

test('an empty result still names its columns', async () => {
  expect((await streamed({ core: [9] }, 'csv', true)).toString()).toBe(
    'part,cycle,core,state,active\n',
  );
  expect(
    tableFromIPC(new Uint8Array(await streamed({ core: [9] }, 'arrow', true))).schema.names,
  ).toContain('cycle');
});

test('a bad range or table is a usage error', async () => {
  await expect(streamed({ from: '1; DROP' }, 'csv')).rejects.toThrow('--from needs a whole number');
  await expect(streamed({ table: 'event' }, 'csv')).rejects.toThrow('Did you mean "events"?');
});

test('pccx-raw-reader ends quietly when its reader leaves', async () => {
  const cwd = scratchFolder({ 'a.csv': csvOf([event(0, 'DMA_READ', 0, 300_000)]) });
  const line =
    '"$0" "$1" a.csv --raw 2>errors | head -2; echo "${PIPESTATUS[0]}"; grep -c EPIPE errors';
  const { stdout } = await runProgram(
    'bash',
    ['-c', line, process.execPath, builtModule('cli/raw-reader.js')],
    { cwd },
  );
  expect(stdout).toBe('part,cycle,core,state,active\n0,0,0,DMA_READ,4\n0\n0\n');
});

test('an event name that gives no rows gets the nearest name as a hint', async () => {
  const cwd = scratchFolder({ trace: pccxOf(SAMPLE) });
  const { stderr } = await pccx(['trace', 'read', 'trace', '--event', 'mac_compute'], { cwd });
  expect(stderr).toContain('Did you mean "MAC_COMPUTE"?');
});

test('a log is read as its records, and is not exported as no spans', async () => {
  const cwd = scratchFolder({ log: 'loading\n' });
  expect((await pccx(['trace', 'read', 'log'], { cwd })).stdout).toContain(',loading\n');
  expect((await pccx(['trace', 'export', 'log', '-o', 'a.csv'], { cwd })).stderr).toContain(
    'has no spans',
  );
});
