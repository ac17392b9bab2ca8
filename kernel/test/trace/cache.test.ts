import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { cacheCommands } from '../../src/commands/cache.js';
import { invoke } from '../../src/commands/invoke.js';
import { writeCache } from '../../src/io/cache.js';
import { cacheAreas, clearCache } from '../../src/io/cache-folder.js';
import { createContext } from '../../src/io/context.js';
import { cachedTraces } from '../../src/trace/cache.js';
import { convertTrace, type OpenOptions, withTrace } from '../../src/trace/open.js';
import { scratchFolder } from '../support/index.js';
import { csvOf, SAMPLE } from './support.js';

const original = process.env.PCCX_CACHE_DIR;
let cache: string;
let cwd: string;

beforeEach(() => {
  process.env.PCCX_CACHE_DIR = cache = scratchFolder();
  cwd = scratchFolder({ 'a.csv': csvOf(SAMPLE), 'b.csv': csvOf(SAMPLE), 'c d.csv': csvOf(SAMPLE) });
});
afterEach(() => {
  process.env.PCCX_CACHE_DIR = original;
});

const open = (file: string, options: OpenOptions = {}) =>
  withTrace([file], options, createContext({ cwd }), (trace) =>
    Promise.resolve({
      folder: trace.folder,
      inode: statSync(trace.files('events')[0]!).ino,
      events: trace.summary.events,
    }),
  );
const listed = async () =>
  (await cachedTraces()).map(({ sources }) => sources.map((each) => path.relative(cwd, each)));
const limit = (size: string) =>
  writeFileSync(path.join(cwd, 'pccx.toml'), `[cache]\nmax_size = "${size}"\n`);

test('a trace is converted once, and again when it changes', async () => {
  expect(await open('a.csv')).toEqual(await open('a.csv'));
  writeFileSync(path.join(cwd, 'a.csv'), csvOf(SAMPLE.slice(1)));
  expect((await open('a.csv')).events).toBe(SAMPLE.length - 1);
});

test('--no-cache leaves nothing behind', async () => {
  expect(existsSync((await open('a.csv', { noCache: true })).folder)).toBe(false);
  expect(readdirSync(cache)).toEqual([]);
});

test('a trace too big for the cache is refused with the line to use, which leaves the cache alone', async () => {
  limit('100 B');
  await expect(open('c d.csv', { raw: true })).rejects.toThrow(
    /limit is 100 B.*\n {2}pccx trace convert 'c d.csv' --raw -o STORE$/,
  );
  expect(await cachedTraces()).toEqual([]);
  await (await convertTrace(['c d.csv'], 'store', { raw: true }, createContext({ cwd }))).close();
  expect((await open('store')).events).toBe(SAMPLE.length);
  expect(await cacheAreas()).toEqual([{ area: 'traces', files: 0, bytes: 0 }]);
});

test('past the limit, the trace used longest ago goes', async () => {
  await open('a.csv');
  limit(`${Math.round((await cachedTraces())[0]!.bytes * 2.5)} B`);
  for (const file of ['b.csv', 'a.csv', 'c d.csv']) await open(file);
  expect(await listed()).toEqual([['c d.csv'], ['a.csv']]);
});

test('clearing takes one trace, one area or all, and never what pccx did not write', async () => {
  process.env.PCCX_CACHE_DIR = cache = scratchFolder({ 'photos/cat.jpg': 'x' });
  await open('a.csv');
  await open('b.csv');
  writeCache('layouts', '0123456789abcdef0123456789abcdef', 1);
  await clearCache([(await cachedTraces())[0]!.id]);
  expect(await listed()).toEqual([['a.csv']]);
  expect(await clearCache(['layouts'])).toMatchObject({ files: 1 });
  await expect(clearCache(['..'])).rejects.toThrow('The cache has no ".."');
  expect(await clearCache([])).toMatchObject({ kept: ['photos'] });
  expect(readdirSync(cache, { recursive: true })).toEqual(['photos', 'photos/cat.jpg']);
});

test('a path clears every trace made from that file or folder, and no namesake', async () => {
  cwd = scratchFolder({ 'a.csv': csvOf(SAMPLE), 'old/a.csv': csvOf(SAMPLE) });
  await open('a.csv', { coreId: 1 });
  for (const source of ['a.csv', 'old', 'old/a.csv']) await open(source);
  await invoke(cacheCommands[1], { entries: ['./a.csv', 'old/'] }, createContext({ cwd }));
  expect(await listed()).toEqual([['old/a.csv']]);
});
