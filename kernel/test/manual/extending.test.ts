// Follows docs/extending.md in a copy of the built pccx.
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { transformSync } from '@swc/core';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder } from '../support/index.js';
import { tokensOf } from './shown-commands.js';

const PAGE = 'docs/extending.md';
const blocksIn = (language: string) =>
  tokensOf(PAGE)
    .filter(({ info }) => info === language)
    .map(({ content }) => content);
let copy: string;

const built = (source: string) => path.join(copy, 'dist', source.replace(/\.ts$/, '.js'));

beforeAll(() => {
  copy = scratchFolder({ 'run.spans': blocksIn('text')[0]! });
  const filter = (file: string) => !file.endsWith('.d.ts');
  for (const name of ['package.json', 'dist/kernel/src', 'dist/schemas'])
    cpSync(path.join(packageRoot, name), path.join(copy, name), { recursive: true, filter });
  for (const name of ['node_modules', 'dist/vendor'])
    symlinkSync(path.join(packageRoot, name), path.join(copy, name));

  const page = readFileSync(path.join(packageRoot, PAGE), 'utf8');
  const steps = [...page.matchAll(/^Add `(\w+)` to `(\w+)` in `(\S+)`/gm)];
  blocksIn('typescript').forEach((source, position) => {
    const file = built(/^\/\/ (\S+)/.exec(source)![1]!);
    const jsc = { parser: { syntax: 'typescript' }, target: 'es2022' } as const;
    writeFileSync(file, transformSync(source, { jsc }).code);
    const [, name, list, registry] = steps[position]!;
    const addition = `import { ${name} } from './${path.basename(file)}';\n${list}.unshift(${name});\n`;
    appendFileSync(built(registry!), addition);
  });
});

test.each(blocksIn('console').map((block) => block.trim().split('\n')))(
  'with the code of the page, %s',
  async (line, expected) => {
    const words = [built('kernel/src/cli/pccx.ts'), ...line.split(' ').slice(2)];
    expect(await runProgram(process.execPath, words, { cwd: copy })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(expected),
    });
  },
);
