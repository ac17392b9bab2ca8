import { readFileSync } from 'node:fs';
import path from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test } from '@jest/globals';
import { LIMITS } from '../../src/io/limits.js';
import { packageRoot } from '../../src/io/paths.js';
import { parseBytes } from '../../src/io/sizes.js';
import { LIMITS as RTL_LIMITS } from '../../src/rtl/limits.js';

const read = (file: string) => readFileSync(path.join(packageRoot, file), 'utf8');

const rows = read('docs/limits.md')
  .split('\n')
  .filter((line) => /^\| (?!What |-)/.test(line))
  .map((line) => {
    const [, , figure = '', , place = ''] = line.split('|').map((cell) => cell.trim());
    const [, file, , name] = place.split('`');
    return { figure, file, name };
  });

/** Most limits are private to their module, so the arithmetic is taken from its source. */
function valueOf(file: string, name: string): unknown {
  const definition = new RegExp(String.raw`\b${name}(?: =|:) ([\d_ *<]+)[,;}]`);
  return runInNewContext(definition.exec(read(`kernel/src/${file}`))?.[1] ?? 'undefined');
}

test.each(rows)(
  '$name in $file is $figure, as the page of limits says',
  ({ figure, file, name }) => {
    expect(valueOf(file!, name!)).toBe(parseBytes(figure.replaceAll(',', ''), 'docs/limits.md'));
  },
);

test.each([
  ['io/limits.ts', LIMITS],
  ['rtl/limits.ts', RTL_LIMITS],
])('the page has every limit of %s', (table, limits) => {
  const listed = rows.filter(({ file }) => file === table).map(({ name }) => name);
  expect(listed.sort()).toEqual(Object.keys(limits).sort());
});
