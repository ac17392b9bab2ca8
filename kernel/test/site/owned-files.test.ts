import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { OwnedFiles } from '../../src/site/build/owned-files.js';
import { scratchFolder } from '../support/index.js';

const write = (folder: string, files: Record<string, string>) =>
  new OwnedFiles(folder, folder).replace(['html/'], new Map(Object.entries(files)));
const listing = (folder: string) =>
  readdirSync(path.join(folder, 'html'), { recursive: true }).sort();

test("somebody else's file stops the whole write", async () => {
  const folder = scratchFolder({ 'html/index.html': 'mine' });
  await expect(write(folder, { 'html/a.html': 'new', 'html/index.html': 'new' })).rejects.toThrow(
    'html/index.html was not written by pccx',
  );
  expect(listing(folder)).toEqual(['index.html']);
  expect(readFileSync(path.join(folder, 'html/index.html'), 'utf8')).toBe('mine');
});

test('a file edited since it was written is not replaced', async () => {
  const folder = scratchFolder();
  await write(folder, { 'html/a.html': 'one' });
  writeFileSync(path.join(folder, 'html/a.html'), 'edited');
  await expect(write(folder, { 'html/a.html': 'two' })).rejects.toThrow('has been edited');
});

test("stale files go, with their folders; edited ones and the user's own stay", async () => {
  const folder = scratchFolder({ 'html/CNAME': 'docs.example' });
  await write(folder, { 'html/old/a.html': 'a', 'html/b.html': 'b' });
  writeFileSync(path.join(folder, 'html/b.html'), 'edited');
  await write(folder, { 'html/c.html': 'c' });
  expect(listing(folder)).toEqual(['CNAME', 'b.html', 'c.html']);
});

test('writing the same files again changes nothing', async () => {
  const folder = scratchFolder();
  expect([
    await write(folder, { 'html/a.html': 'a' }),
    await write(folder, { 'html/a.html': 'a' }),
  ]).toEqual([1, 0]);
});

test('a list of files from a newer pccx is refused', async () => {
  const folder = scratchFolder({ '.pccx-site.json': '{"version":2,"files":{}}' });
  expect(() => write(folder, {})).toThrow('newer pccx');
});
