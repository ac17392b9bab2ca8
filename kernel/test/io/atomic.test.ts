import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { writeAtomically } from '../../src/io/atomic.js';
import { scratchFolder } from '../support/index.js';

test('a write that fails halfway leaves the old file and nothing else', async () => {
  const folder = scratchFolder({ 'a.txt': 'old' });
  async function* failing() {
    yield 'half';
    throw new Error('cut off');
  }
  await expect(writeAtomically(path.join(folder, 'a.txt'), failing())).rejects.toThrow('cut off');
  expect(readdirSync(folder)).toEqual(['a.txt']);
  expect(readFileSync(path.join(folder, 'a.txt'), 'utf8')).toBe('old');
});

test('a write goes through a symbolic link and keeps permissions', async () => {
  const folder = scratchFolder({ 'real.txt': 'old' });
  const [real, link] = [path.join(folder, 'real.txt'), path.join(folder, 'link.txt')];
  chmodSync(real, 0o600);
  symlinkSync(real, link);
  await writeAtomically(link, 'new');
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(readFileSync(real, 'utf8')).toBe('new');
  expect(statSync(real).mode & 0o777).toBe(0o600);
});
