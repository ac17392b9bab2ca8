import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder, testPython } from '../support/index.js';
import { jupyterEnvironment, supportFile } from './support/client.js';
import { RTL } from './support/designs.js';

async function python(args: string[], cwd: string) {
  return runProgram(await testPython(), args, { cwd, env: await jupyterEnvironment() });
}

test('jupyter_kernel_test passes', async () => {
  const { stderr } = await python([supportFile('conformance.py')], scratchFolder());
  // The one that is skipped is for the pager, which the protocol has deprecated.
  expect(stderr).toMatch(/Ran 12 tests[^]*\nOK \(skipped=1\)/);
});

test('papermill runs a notebook with parameters of every kind', async () => {
  const cell = (source: string, tags: string[] = []) => ({
    cell_type: 'code',
    metadata: { tags },
    source,
    outputs: [],
    execution_count: null,
  });
  const notebook = {
    nbformat: 4,
    nbformat_minor: 4,
    metadata: { kernelspec: { name: 'pccx', display_name: 'pccx', language: 'typescript' } },
    cells: [
      cell("const folder = 'absent', strict = false, extra: unknown = 0, kept = 1;", [
        'parameters',
      ]),
      cell('console.log(JSON.stringify({ strict, extra, kept }));'),
      cell('%pccx ingest $folder'),
    ],
  };
  const folder = scratchFolder({ ...RTL, 'in.ipynb': JSON.stringify(notebook) });
  const extra = [1.5, null, { text: 'True "한" 😀 \\U00000041\n' }];
  const parameters = [
    '-p',
    'folder',
    'rtl',
    '-p',
    'strict',
    'True',
    '-y',
    JSON.stringify({ extra }),
  ];
  const run = await python(
    ['-m', 'papermill', 'in.ipynb', 'out.ipynb', '-l', 'python', ...parameters],
    folder,
  );
  expect(run).toMatchObject({ status: 0 });
  const { cells, metadata } = JSON.parse(readFileSync(path.join(folder, 'out.ipynb'), 'utf8'));
  expect(JSON.parse(cells[2].outputs[0].text.join(''))).toEqual({ strict: true, extra, kept: 1 });
  expect(cells[3].outputs).toHaveLength(1);
  expect(cells[3].outputs[0].data['text/plain'].join('')).toContain('u_blinker');
  expect(metadata.language_info.name).toBe('typescript');
});
