import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { EVENTS } from '../../../../schemas/trace-tables.js';
import { createContext } from '../../../src/io/context.js';
import { builtModule } from '../../../src/io/paths.js';
import { runProgram } from '../../../src/io/process.js';
import { openDatabase } from '../../../src/trace/database/duckdb.js';
import { convertTrace, withTrace } from '../../../src/trace/open.js';
import { buildStore } from '../../../src/trace/store/build.js';
import { planStore } from '../../../src/trace/store/plan.js';
import { TableWriter } from '../../../src/trace/store/table-writer.js';
import { pccx, scratchFolder, testPython } from '../../support/index.js';
import { csvOf, event, eventsOf, pccxOf, SAMPLE } from '../support.js';

async function converted(
  files: Record<string, string | Uint8Array> = { 'in/a.pccx': pccxOf(SAMPLE) },
  output = 'store',
) {
  const context = createContext({ cwd: scratchFolder(files) });
  const convert = async () => {
    const trace = await convertTrace(['in'], output, {}, context);
    await trace.close();
    return trace;
  };
  return {
    context,
    convert,
    trace: await convert(),
    open: () => withTrace([output], {}, context, eventsOf),
  };
}

test('rows in any order come out sorted and stable across many files', async () => {
  const database = await openDatabase(createContext());
  const sorts = fc.asyncProperty(
    fc.constantFrom(0, 3, 30, 5000),
    fc.array(fc.nat(1000), { minLength: 900, maxLength: 900 }),
    async (spread, noise) => {
      const writer = new TableWriter(EVENTS, {
        database,
        part: 0,
        folder: scratchFolder(),
        fileRows: 256,
      });
      const rows = noise.map((value, index) => ({
        start: (index >> 1) + Math.floor((value * spread) / 1000) - 100,
        name: `n${value % 5}`,
        args: `${index}`,
      }));
      for (const row of rows) {
        writer.add({ ...row, duration: 1 });
        await writer.drain();
      }
      expect(await database.rows(`SELECT start, name, args FROM ${await writer.scan()}`)).toEqual(
        rows.toSorted((a, b) => a.start - b.start),
      );
      expect(writer.outOfOrder).toBe(
        rows.filter(({ start }, index) => start < (rows[index - 1]?.start ?? start)).length,
      );
      expect((await writer.finish()).rows).toBe(rows.length);
    },
  );
  await fc.assert(sorts, { seed: 3, numRuns: 10 });
  await database.close();
});

test('Polars reads a store in place', async () => {
  const events = [...SAMPLE, event(2, 'DMA_READ', 2n ** 60n + 1n, 3)];
  const { context } = await converted({ 'in/a.pccx': pccxOf(events), 'in/b.csv': csvOf(SAMPLE) });
  const script = `
import polars as pl
events = pl.scan_parquet("store/events/**/*.parquet")
reads = events.filter(pl.col("name") == "DMA_READ").select(pl.len(), pl.col("stop").max()).collect()
print(reads.row(0), events.collect_schema()["name"])`;
  const { stdout, stderr } = await runProgram(await testPython(), ['-c', script], {
    cwd: context.cwd,
  });
  expect(stderr + stdout.trim()).toBe(`(5, ${2n ** 60n + 4n}) String`);
});

test('a folder gives one part a trace, in natural order, and says what it passed over', async () => {
  const { trace } = await converted({
    'in/r10/t.csv': csvOf(SAMPLE),
    'in/r2/t.csv': csvOf(SAMPLE),
    'in/notes.txt': 'hello',
  });
  expect(trace.parts.map(({ part, source }) => [part, source])).toEqual([
    [0, 'r2/t.csv'],
    [1, 'r10/t.csv'],
  ]);
  expect(trace.diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('the same cycles'),
    expect.stringContaining('notes.txt'),
  ]);
});

test('converting again redoes only the parts that changed, and drops those that are gone', async () => {
  const { context, convert, trace, open } = await converted({
    'in/a.csv': csvOf(SAMPLE),
    'in/b.csv': csvOf(SAMPLE),
    'in/c.csv': csvOf(SAMPLE),
  });
  const kept = statSync(trace.files('events')[0]!).ino;
  writeFileSync(path.join(context.cwd, 'in/b.csv'), csvOf(SAMPLE.slice(0, 1)));
  rmSync(path.join(context.cwd, 'in/c.csv'));
  const again = await convert();
  expect(statSync(again.files('events')[0]!).ino).toBe(kept);
  expect(readdirSync(path.join(again.folder, 'events'))).toEqual(again.parts.map(({ id }) => id));
  expect(await open()).toHaveLength(SAMPLE.length + 1);
});

test('a failed conversion leaves the earlier store as it was', async () => {
  const { context, convert, trace, open } = await converted();
  writeFileSync(path.join(context.cwd, 'in/a.pccx'), pccxOf(SAMPLE).subarray(0, -1));
  await expect(convert()).rejects.toThrow('the file ends');
  expect(await open()).toEqual(SAMPLE);
  expect(readdirSync(trace.folder).sort()).toEqual(['events', 'manifest.json', 'parts']);
});

test('a folder with other files is not written into', async () => {
  await expect(converted({ 'in/a.csv': csvOf(SAMPLE), 'store/thesis.tex': 'x' })).rejects.toThrow(
    'holds other files',
  );
});

test('a path with quotes and pattern characters is only a path', async () => {
  const { open } = await converted(undefined, `it's [a]*?/name=x`);
  expect(await open()).toEqual(SAMPLE);
});

test('a store of a newer version is neither read nor replaced', async () => {
  const { convert, trace, open } = await converted();
  const manifest = path.join(trace.folder, 'manifest.json');
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace('"version": 1', '"version": 2'));
  await expect(open()).rejects.toThrow(
    'store: store version 2 is newer than this pccx reads (1). Upgrade pccx.',
  );
  await expect(convert()).rejects.toThrow('newer');
});

test('a store with a cut-off file does not open, and converting mends it', async () => {
  const { convert, trace, open } = await converted();
  truncateSync(trace.files('events')[0]!, 100);
  await expect(open()).rejects.toThrow('Missing or damaged: part 0 (a.pccx)');
  await convert();
  expect(await open()).toEqual(SAMPLE);
});

test('shards fill one store at once; one done twice does no harm, and a missing one is named', async () => {
  const context = createContext({
    cwd: scratchFolder({
      'in/a.csv': csvOf(SAMPLE),
      'in/b.csv': csvOf(SAMPLE),
      'in/c.csv': csvOf(SAMPLE),
    }),
  });
  const plan = await planStore(['in'], {}, context);
  const build = (index: number) =>
    buildStore(
      { folder: path.join(context.cwd, 's'), shown: 's' },
      plan,
      { shard: ({ part }) => part === index },
      context,
    );
  await Promise.all([0, 0, 2].map(build));
  await expect(withTrace(['s'], {}, context, eventsOf)).rejects.toThrow(
    'Missing or damaged: part 1 (b.csv).',
  );
  await build(1);
  expect(await withTrace(['s'], {}, context, eventsOf)).toHaveLength(3 * SAMPLE.length);
});

test('traces that count time in different units are not mixed', async () => {
  const wave = '$timescale 1ns $end $var wire 1 ! a $end $enddefinitions $end #2 1! #5 0!\n';
  await expect(converted({ 'in/a.csv': csvOf(SAMPLE), 'in/b.vcd': wave })).rejects.toThrow(
    'a.csv counts time in cycle and b.vcd in ns',
  );
});

test('large files convert in workers, and their errors arrive as messages', async () => {
  const big = csvOf(
    Array.from({ length: 9000 }, (_, index) => event(0, 'API_CALL', index, 1, 'x'.repeat(1000))),
  );
  const cwd = scratchFolder({ 'in/a.csv': big, 'in/b.csv': big });
  const { stdout } = await pccx(['trace', 'convert', 'in', '-o', 's', '--json'], { cwd });
  expect(JSON.parse(stdout).trace).toMatchObject({ events: 18_000, parts: 2 });
  writeFileSync(path.join(cwd, 'in/b.csv'), `${big}0,X,bad,1,\n`);
  expect(await pccx(['trace', 'convert', 'in', '-o', 't'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('pccx: in/b.csv:9002: start is "bad"'),
  });
  expect(existsSync(path.join(cwd, 't'))).toBe(false);
});

test.each(['SIGKILL', 'SIGINT'] as const)(
  '%s in the middle leaves nothing that opens, for pccx or other tools',
  async (signal) => {
    const cwd = scratchFolder({ 'a.csv': csvOf([event(0, 'DMA_READ', 0, 4e9)]) });
    const store = path.join(cwd, 's');
    mkdirSync(store);
    const child = spawn(
      process.execPath,
      [builtModule('cli/pccx.js'), 'trace', 'convert', 'a.csv', '-o', 's', '--raw'],
      { cwd, stdio: 'ignore' },
    );
    const ended = once(child, 'exit');
    const isWriting = () =>
      readdirSync(store, { recursive: true }).some((name) => name.includes('core_cycles'));
    while (child.exitCode === null && !isWriting()) await sleep(20);
    child.kill(signal);
    expect(await ended).toEqual(signal === 'SIGKILL' ? [null, signal] : [130, null]);
    expect(
      readdirSync(store).filter((name) => signal === 'SIGINT' || !name.startsWith('.')),
    ).toEqual([]);
    await expect(withTrace(['s'], {}, createContext({ cwd }), eventsOf)).rejects.toThrow(
      'holds no trace',
    );
  },
);

test('running out of room is a failure, and leaves nothing that opens', async () => {
  const events = Array.from({ length: 20_000 }, (_, index) =>
    event(0, 'DMA_READ', index * 1e5, (index * index * 7919) % 99_991),
  );
  const cwd = scratchFolder({ 'a.csv': csvOf(events) });
  const convert = [
    process.execPath,
    builtModule('cli/pccx.js'),
    'trace',
    'convert',
    'a.csv',
    '-o',
    's',
  ];
  const { status } = await runProgram(
    'sh',
    ['-c', 'ulimit -c 0; ulimit -f 8; exec "$@"', 'sh', ...convert],
    { cwd },
  );
  expect(status).not.toBe(0);
  await expect(withTrace(['s'], {}, createContext({ cwd }), eventsOf)).rejects.toThrow(
    /holds no trace|no such file/,
  );
});

test.each([
  [99, ['simultaneous-parts']],
  [100, []],
])('an NPU file that starts at %d after one that stops at 100 gives %j', async (start, codes) => {
  const cwd = scratchFolder({
    'a.csv': csvOf([event(0, 'DMA_READ', start, 50)]),
    'b.csv': csvOf([event(0, 'DMA_READ', 0, 100)]),
  });
  const found = await withTrace(
    ['.'],
    {},
    createContext({ cwd }),
    async (trace) => trace.diagnostics,
  );
  expect(found.map(({ code }) => code)).toEqual(codes);
});
