import path from 'node:path';
import { expect, test } from '@jest/globals';
import { loadProject } from '../../src/io/project.js';
import { scratchFolder } from '../support/index.js';

const load = (text: string | Uint8Array) => loadProject(scratchFolder({ 'pccx.toml': text }));

test('the pccx.toml nearest to the input is the one read', async () => {
  const folder = scratchFolder({
    'pccx.toml': 'title = "outer"',
    'chip/pccx.toml': 'title = "chip"',
    'chip/rtl/a.sv': '',
  });
  expect(await loadProject(folder, ['chip/rtl'])).toMatchObject({
    root: path.join(folder, 'chip'),
    config: { title: 'chip' },
  });
});

test('the search stops at the top of a repository', async () => {
  const folder = scratchFolder({ 'pccx.toml': 'title = "outer"', 'clone/.git/HEAD': '' });
  expect((await loadProject(path.join(folder, 'clone'))).configFile).toBeNull();
});

test.each([
  ['a byte-order mark and CRLF', Buffer.from('\ufefftitle = "가속기"\r\n')],
  ['UTF-16', Buffer.from('\ufefftitle = "가속기"\n', 'utf16le')],
])('a file saved with %s reads the same', async (_, bytes) => {
  expect((await load(bytes)).config).toEqual({ title: '가속기' });
});

test.each([
  [
    'title = "x"\n\n[docs]\ncadense = "save"\n',
    'pccx.toml:4: docs.cadense: unknown key. Did you mean "cadence"?',
  ],
  ['title = "x"\nsources = "rtl"\n', 'pccx.toml:2: sources: this has the wrong type. Write a list'],
  ['[check]\nfail_under = "80"\n', 'Write a number, without quotes.'],
  ['title = "x"\nsources = [rtl]\n', 'pccx.toml:2: not valid TOML'],
  ['version = 99\nfuture = true\n', 'format version 99 is newer'],
])('%j is refused with: %s', async (text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});
