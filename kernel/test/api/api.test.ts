import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { functionPath } from '../../src/api/commands.js';
import { createPccx, UsageError } from '../../src/api/index.js';
import { flagName, type OptionSpec } from '../../src/commands/options.js';
import { fromProgram } from '../../src/commands/resolve-options.js';
import { commands } from '../../src/commands/table.js';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { RTL } from '../jupyter/support/designs.js';
import { pccx as cli, scratchFolder } from '../support/index.js';

/** A user's project that has pccx installed. */
function project(files: Record<string, string>) {
  const cwd = scratchFolder({ ...RTL, 'package.json': '{ "type": "module" }', ...files });
  mkdirSync(path.join(cwd, 'node_modules'));
  symlinkSync(packageRoot, path.join(cwd, 'node_modules/pccx'));
  return cwd;
}

async function runScript(body: string) {
  const cwd = project({ 'main.js': `import { pccx } from 'pccx';\n${body}` });
  const { stdout, stderr, status } = await runProgram(process.execPath, ['main.js'], { cwd });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return { cwd, printed: JSON.parse(stdout) };
}

test('every command is a function that no other member hides', () => {
  const api = createPccx();
  for (const command of commands) {
    const found = functionPath(command).reduce((holder, key) => Reflect.get(holder, key), api);
    expect([command.name, (found as unknown as () => void).name]).toEqual([command.name, 'call']);
  }
});

test('every flag of every command is an option of the same name in camelCase', () => {
  for (const command of commands) {
    for (const [key, spec] of Object.entries<OptionSpec>(command.options)) {
      const name = flagName(key, spec).replace(/-(.)/g, (_, next: string) => next.toUpperCase());
      expect(fromProgram(command, { [name]: 'given' })).toEqual({ [key]: 'given' });
    }
  }
});

test('a query takes its design as "design"', async () => {
  const api = () => createPccx({ cwd: scratchFolder(RTL) });
  const { rows } = await api().sql('FROM modules', { design: 'rtl' });
  expect(rows).toContainEqual(expect.objectContaining({ name: 'blinker' }));
  expect((await api().query('FROM modules', { design: 'rtl' })).numRows).toBe(rows.length);
  await expect(api().sql('FROM modules', { paths: 'rtl' } as object)).rejects.toThrow(
    /no option "paths". Its options are .*design/,
  );
});

test('a wrong option or argument is a usage error that names the fix', async () => {
  const api = createPccx();
  await expect(api.ingest({ path: 'rtl' } as object)).rejects.toThrow('Did you mean "paths"?');
  await expect(api.sql('SELECT 1', 'more')).rejects.toBeInstanceOf(UsageError);
});

test('an argument that is undefined is left out', async () => {
  const api = createPccx({ cwd: scratchFolder(RTL) });
  await api.ingest('rtl');
  expect(api.replay(await api.ingest(undefined, { noCache: true }))).toBe(
    'pccx ingest rtl --no-cache',
  );
});

test('a function gives what its replay line gives', async () => {
  const { cwd, printed } = await runScript(`
    const design = await pccx.ingest('rtl', { define: 'A=1' });
    console.log(JSON.stringify({ ...design, replay: pccx.replay(design) }));`);
  expect(printed.replay).toBe('pccx ingest rtl -D A=1');
  const { stdout } = await cli([...printed.replay.split(' ').slice(1), '--json'], { cwd });
  expect(JSON.parse(stdout)).toEqual(printed);
});

test('an Arrow table keeps its column types in a later query, whatever its values', async () => {
  const { printed } = await runScript(`
    const typesOf = async (query) => {
      const result = await pccx.query('FROM own', { tables: { own: await pccx.query(query) } });
      return result.schema.fields.map(({ type }) => String(type)).join();
    };
    console.log(JSON.stringify([
      await typesOf("SELECT 1, 2::DOUBLE, true, 'a'"),
      await typesOf("SELECT 1, 2::DOUBLE, true, 'a' WHERE false"),
      await typesOf('SELECT NULL::INTEGER, NULL::DOUBLE, NULL::BOOLEAN, NULL::VARCHAR'),
    ]));`);
  expect(printed).toEqual(Array(3).fill('Int64,Float64,Bool,Utf8'));
});

test("an open trace lends a query its store's tables, whatever else it has created", async () => {
  const { printed } = await runScript(`
    await pccx.trace.generate({ tiles: 1, cores: 1, output: 'run.pccx' });
    const run = await pccx.openTrace('run.pccx');
    await run.rows('CREATE TABLE own AS SELECT 1; CREATE VIEW over_own AS FROM own');
    const joined = await pccx.query('SELECT DISTINCT source FROM run.events JOIN run.parts USING (part)', { tables: { run } });
    await pccx.close();
    console.log(JSON.stringify(joined.toArray()));`);
  expect(printed).toEqual([{ source: 'run.pccx' }]);
});

test('queries give Arrow tables and batches, over the design and rows of your own', async () => {
  const { printed } = await runScript(`
    await pccx.design('rtl');
    const tables = { area: [{ module: 'blinker', gates: 2.5 }, { module: 'board', gates: null }] };
    const joined = await pccx.query('SELECT sum(gates) AS gates FROM ports JOIN area USING (module) WHERE width = $width', { tables, parameters: { width: 8 } });
    const empty = await pccx.query('SELECT name FROM ports WHERE false');
    const sizes = [];
    for await (const batch of pccx.batches('FROM range(3000)')) sizes.push(batch.numRows);
    console.log(JSON.stringify([joined.get(0).gates, empty.schema.fields.map(({ name }) => name), sizes]));`);
  expect(printed).toEqual([2.5, ['name'], [2048, 952]]);
});

test('an open trace can be queried and analyzed, and does not keep the program from ending', async () => {
  const { printed } = await runScript(`
    await pccx.trace.generate({ tiles: 5, output: 'run.pccx' });
    const trace = await pccx.openTrace('run.pccx');
    const { findings } = await trace.analyze({ only: 'dma_util' });
    console.log(JSON.stringify({ events: trace.summary.events, rows: (await trace.query('FROM events')).numRows, ids: findings.map((each) => each.analyzer) }));`);
  expect(printed.events).toBeGreaterThan(0);
  expect(printed).toMatchObject({ rows: printed.events, ids: ['dma_util'] });
});

test("the package's declarations type a strict program", async () => {
  const cwd = project({
    'main.ts': `import { pccx, type Module } from 'pccx';
      const first: Module | undefined = (await pccx.ingest(['rtl'], { noCache: true })).modules[0];
      const url: string | null = (await pccx.docs.watch({ port: 0 })).status.url;
      await pccx.show('blinker', { view: 'sideways' });
      const rows: string = (await pccx.query('SELECT 1')).numRows;`,
  });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const options = [
    '--strict',
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--lib',
    'es2023',
  ];
  const { stdout } = await runProgram(process.execPath, [tsc, ...options, 'main.ts'], { cwd });
  expect(stdout.match(/^main.ts\(\d+/gm)).toEqual(['main.ts(4', 'main.ts(5']);
});
