// The notebooks and the example's site have tests of their own, so the manual stands for the whole.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder } from '../support/index.js';
import { checkLinks } from '../support/links.js';

const BUILD = `
  import { publish } from './scripts/showcase/build.js';
  import { buildManual } from './scripts/showcase/sites.js';
  const [output, scratch] = process.argv.slice(1);
  await publish(output, await buildManual([], scratch), []);`;
let output: string;

const read = (file: string) => readFileSync(path.join(output, file), 'utf8');

beforeAll(async () => {
  output = scratchFolder();
  const args = ['--input-type=module', '-e', BUILD, output, scratchFolder()];
  expect(await runProgram(process.execPath, args, { cwd: packageRoot })).toMatchObject({
    status: 0,
  });
});

test('the front page and the manual have no broken link', () => {
  const { broken, checked } = checkLinks(output);
  expect(broken).toEqual([]);
  expect(checked).toBeGreaterThan(1000);
  expect(read('index.html')).toContain('<a href="manual/en/guides/site.html">The site</a>');
});

test('a site without sources opens on the whole README, with its sections in the sidebar', () => {
  const page = read('manual/en/index.html');
  expect(page).toMatch(/<h2>Limits/);
  expect(page).toMatch(/caption-text">Publish it<\/span><\/p><ul><li[^>]*><a [^>]*guides\/figures/);
  expect(page).not.toContain('Documentation coverage');
});
