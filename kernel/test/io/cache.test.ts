import { readdirSync, utimesSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { contentHash, readCache, writeCache } from '../../src/io/cache.js';
import { scratchFolder } from '../support/index.js';

const entry = (name: string) => `${contentHash(name)}.json`;
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);

test("writing drops the area's entries that have long been unused, and nobody else's files", () => {
  const files = [entry('unused'), entry('read lately'), 'notes.json'];
  const cache = scratchFolder(Object.fromEntries(files.map((name) => [`area/${name}`, '1'])));
  process.env.PCCX_CACHE_DIR = cache;
  for (const name of files) {
    const readAt = daysAgo(name === entry('read lately') ? 1 : 100);
    utimesSync(path.join(cache, 'area', name), readAt, daysAgo(100));
  }
  writeCache('area', contentHash('new'), 2);
  expect(readdirSync(path.join(cache, 'area')).sort()).toEqual(
    [entry('read lately'), entry('new'), 'notes.json'].sort(),
  );
});

test('a cache that cannot be written is a miss, not an error', () => {
  process.env.PCCX_CACHE_DIR = path.join(scratchFolder({ file: '' }), 'file');
  writeCache('area', contentHash('key'), 1);
  expect(readCache('area', contentHash('key'))).toBeUndefined();
});
