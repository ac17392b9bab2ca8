import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { packageRoot } from '../src/io/paths.js';
import { runProgram } from '../src/io/process.js';
import { scratchFolder } from './support/index.js';

const manifest = JSON.parse(readFileSync(path.join(packageRoot, 'package.json'), 'utf8'));
const IMPORTED_PACKAGE = /(?<=^(?:import|export|\}).* from "|\bimport\(")(@[\w-]+\/)?\w[^"/]*/gm;
const read = (file: string) => readFileSync(path.join(installed, file), 'utf8');
let project: string;
let installed: string;

// The tarball is unpacked as npm would, beside links to its declared dependencies and nothing else.
beforeAll(() => {
  project = path.join(scratchFolder(), '내 프로젝트');
  installed = path.join(project, 'node_modules/pccx');
  mkdirSync(installed, { recursive: true });
  execFileSync('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', project], {
    cwd: packageRoot,
  });
  execFileSync(
    'tar',
    ['-xzf', `pccx-${manifest.version}.tgz`, '-C', installed, '--strip-components=1'],
    { cwd: project },
  );
  for (const name of Object.keys(manifest.dependencies)) {
    const link = path.join(project, 'node_modules', name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(path.join(packageRoot, 'node_modules', name), link);
  }
});

test('the packed package holds every bin', () => {
  expect(
    Object.values<string>(manifest.bin).filter((file) => !existsSync(path.join(installed, file))),
  ).toEqual([]);
});

test('the packed package imports only what it declares', () => {
  const imported = readdirSync(path.join(installed, 'dist'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /^(kernel|schemas).*\.js$/.test(file))
    .flatMap((file) => [...read(`dist/${file}`).matchAll(IMPORTED_PACKAGE)].map(([name]) => name));
  const undeclared = imported.filter((name) => !isBuiltin(name) && !manifest.dependencies[name]);
  expect(imported).toContain('tinypool');
  expect(undeclared).toEqual([]);
});

test.each([
  ['vendor', ['zod', 'vega', 'elkjs', 'tree-sitter-systemverilog']],
  ['widgets', ['@duckdb/duckdb-wasm', 'apache-arrow', 'vega-lite', 'd3-scale']],
])('the packed package gives the licence of each part bundled in dist/%s', (folder, parts) => {
  const file = `dist/${folder}/third-party-licenses.txt`;
  const notices = read(file)
    .split(/^== (?=\S+ \d)/m)
    .slice(1);
  expect(read('NOTICE')).toContain(file);
  expect(notices.map((notice) => notice.split(' ')[0])).toEqual(expect.arrayContaining(parts));
  expect(notices.filter((notice) => !/copyright/i.test(notice))).toEqual([]);
});

test('the packed package draws charts', async () => {
  const pccx = (...args: string[]) =>
    runProgram(process.execPath, [path.join(installed, manifest.bin.pccx), ...args], {
      cwd: project,
    });
  await pccx('trace', 'generate', '--tiles', '2', '-o', 'run.pccx');
  const report = await pccx('report', 'run.pccx', '--only', 'roofline', '--format', 'html');
  expect(report).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('data:image/svg+xml'),
  });
});

test('the packed package builds a site outside the checkout', async () => {
  const args = [
    path.join(installed, manifest.bin.pccx),
    'docs',
    'emit',
    path.join(installed, 'examples/npu/rtl'),
    '-o',
    'site',
    '--language',
    'en',
    '--no-cache',
  ];
  expect(await runProgram(process.execPath, args, { cwd: project })).toMatchObject({ status: 0 });
  expect(
    readFileSync(path.join(project, 'site/html/en/modules/npu_sequencer.html'), 'utf8'),
  ).toContain('State chart of state_q');
});

test('the packed package installs its JupyterLab extension', async () => {
  const args = [path.join(installed, manifest.bin.pccx), 'install', '--prefix', 'env'];
  expect(await runProgram(process.execPath, args, { cwd: project })).toMatchObject({ status: 0 });
  const extension = path.join(project, 'env/share/jupyter/labextensions/pccx');
  const { jupyterlab } = JSON.parse(readFileSync(path.join(extension, 'package.json'), 'utf8'));
  const needed = [jupyterlab._build.load, 'static/pccx-charts.js', 'static/pccx-sql-engine.bin'];
  expect(needed.filter((file) => !existsSync(path.join(extension, file)))).toEqual([]);
});
