import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createContext } from '../../../src/io/context.js';
import { parseToml } from '../../../src/io/toml.js';
import { editToml } from '../../../src/rtl/docs/edit-toml.js';
import { portProject } from '../../../src/rtl/docs/port.js';
import { pccx, scratchFolder } from '../../support/index.js';
import { ingestFiles } from '../support.js';

const SOURCE = 'module m #(W = 8) (\n  input a,\n  input b // From the source.\n);\nendmodule\n';
const port = (cwd: string, ...paths: string[]) => portProject({ paths }, createContext({ cwd }));
const readIn = (cwd: string, name: string) => readFileSync(path.join(cwd, name), 'utf8');

test('it writes the settings, the slots and a docs tree, and leaves the sources alone', async () => {
  const cwd = scratchFolder({ 'rtl/m.sv': SOURCE });
  const { status } = await pccx(['docs', 'port', 'rtl', '-D', 'X=1', '--makefile'], { cwd });
  expect([status, readIn(cwd, 'rtl/m.sv'), readdirSync(path.join(cwd, 'rtl'))]).toEqual([
    0,
    SOURCE,
    ['m.sv'],
  ]);
  expect(parseToml(readIn(cwd, 'pccx.toml'), '').value).toMatchObject({
    sources: ['rtl'],
    defines: ['X=1'],
  });
  expect(parseToml(readIn(cwd, 'docstrings.toml'), '').value).toEqual({
    version: 1,
    modules: { m: { description: '', parameters: { W: '' }, ports: { a: '' } } },
  });
  expect(
    ['_build/docs/source/en', 'docs/Makefile'].map((name) => existsSync(path.join(cwd, name))),
  ).toEqual([true, true]);
});

test('run again, it only adds lines', async () => {
  const written =
    '# Mine.\r\n[modules.m]\r\ndescription = """Two\r\nlines."""  # kept\r\n\r\n[modules.m.ports]\r\ngone = "Still here."\r\n# Last word.\r\n';
  const cwd = scratchFolder({
    'rtl/m.sv': SOURCE,
    'docstrings.toml': written,
    'pccx.toml': 'sources = ["rtl"] # mine',
  });
  expect((await port(cwd)).slotsAdded).toBe(2);
  const after = readIn(cwd, 'docstrings.toml');
  expect(
    after.split('\r\n').filter((line) => line && written.split('\r\n').includes(line)),
  ).toEqual(written.split('\r\n').filter(Boolean));
  expect((await port(cwd)).slotsAdded).toBe(0);
  expect([readIn(cwd, 'docstrings.toml'), readIn(cwd, 'pccx.toml')]).toEqual([
    after,
    'sources = ["rtl"] # mine',
  ]);
});

test('a docstrings.toml that cannot be read is left as it is', async () => {
  const cwd = scratchFolder({
    'm.sv': SOURCE,
    'docstrings.toml': '[modules.m]\ndescription = "open',
  });
  await expect(port(cwd, '.')).rejects.toThrow('docstrings.toml:2: not valid TOML');
  expect(readdirSync(cwd)).toEqual(['docstrings.toml', 'm.sv']);
});

test('a name in several files gets a table for each', async () => {
  const cwd = scratchFolder({ 'a/m.sv': 'module m; endmodule', 'b/m.sv': 'module m; endmodule' });
  await port(cwd, '.');
  writeFileSync(
    path.join(cwd, 'docstrings.toml'),
    readIn(cwd, 'docstrings.toml').replace('""', '"Of a."'),
  );
  const { modules } = JSON.parse((await pccx(['ingest', '--json'], { cwd })).stdout);
  expect(modules.map(({ description }) => description)).toEqual(['Of a.', '']);
});

test('the settings go into a project that is given from outside', async () => {
  const cwd = scratchFolder({ 'core/rtl/m.sv': SOURCE });
  expect((await port(cwd, 'core')).files.map((file) => file.path)).toEqual([
    'core/pccx.toml',
    'core/docstrings.toml',
  ]);
});

test('ingest merges docstrings, with source comments winning, and reports stale text', async () => {
  const docstrings =
    '[modules.m]\ndescription = { en = "Adds.", ko = "더합니다." }\n[modules.m.ports]\na = "First."\nb = "Loses."\naa = "Stale."\nempty = ""';
  const design = await ingestFiles({ 'm.sv': SOURCE, 'docstrings.toml': docstrings });
  expect(design.modules[0]).toMatchObject({
    description: 'Adds.',
    translations: { ko: '더합니다.' },
    ports: [{ description: 'First.' }, { description: 'From the source.' }],
  });
  expect(design.diagnostics).toMatchObject([
    { code: 'stale-docstring', line: 6, message: 'm has no port "aa". Did you mean "a"?' },
  ]);
});

test('any text can be added to or replaced in any spelling of a table', () => {
  const spellings = [
    '',
    '[m.p]\nold = "x"',
    '[m]\np.old = "x" # c',
    'm.p.old = "x"',
    '[m]\np = { old = "x" }',
    'm = { p = {} }',
    '[m.p]\n[z]',
    '[m.q]\n# c',
    'm.q.old = "x"',
  ];
  fc.assert(
    fc.property(
      fc.constantFrom(...spellings),
      fc.string({ unit: fc.constantFrom(...'a한"\'\\\n\r\t#\x7f\0') }),
      (text, value) => {
        const entries = [
          ['m', 'p', 'new.key'],
          ['m', 'p', 'old'],
          ['m', 'd'],
        ].map((keys) => ({ keys, value, comment: 'a\nb' }));
        expect(parseToml(editToml(text, 'x', entries, true).text, 'x').value).toMatchObject({
          m: { d: value, p: { 'new.key': value, old: value } },
        });
      },
    ),
    { seed: 31, numRuns: 200 },
  );
});
