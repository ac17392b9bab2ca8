import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { packageRoot } from '../src/io/paths.js';
import { runProgram } from '../src/io/process.js';
import { scratchFolder } from './support/index.js';

const manifest = JSON.parse(readFileSync(path.join(packageRoot, 'package.json'), 'utf8'));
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

test('the packed package builds a site outside the checkout', async () => {
  const args = [
    path.join(installed, manifest.bin.pccx),
    'docs',
    'emit',
    path.join(installed, 'examples/npu/rtl'),
    '-o',
    'site',
    '--lang',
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
