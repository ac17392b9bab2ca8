import { readFileSync } from 'node:fs';
import path from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test } from '@jest/globals';
import { listedLimits } from '../../bench/limits/listed.js';
import { TRIALS } from '../../bench/limits/trials.js';
import { LIMITS } from '../../src/io/limits.js';
import { packageRoot } from '../../src/io/paths.js';
import { LIMITS as RTL_LIMITS } from '../../src/rtl/limits.js';

const read = (file: string) => readFileSync(path.join(packageRoot, file), 'utf8');

const rows = listedLimits();

/** Most limits are private to their module, so the arithmetic is taken from its source. */
function valueOf(file: string, name: string): unknown {
  const definition = new RegExp(String.raw`\b${name}(?: =|:) ([\d_ *<]+)[,;}]`);
  return runInNewContext(definition.exec(read(`kernel/src/${file}`))?.[1] ?? 'undefined');
}

test.each(rows)('$name in $file is $value, as the page of limits says', ({ value, file, name }) => {
  expect(valueOf(file, name)).toBe(value);
});

test('the benchmark has a trial for each limit of the page', () => {
  const listed = rows.map(({ file, name }) => `${file} ${name}`);
  expect(Object.keys(TRIALS).sort()).toEqual(listed.sort());
});

test.each([
  ['io/limits.ts', LIMITS],
  ['rtl/limits.ts', RTL_LIMITS],
])('the page has every limit of %s', (table, limits) => {
  const listed = rows.filter(({ file }) => file === table).map(({ name }) => name);
  expect(listed.sort()).toEqual(Object.keys(limits).sort());
});
