import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { packageRoot } from '../../src/io/paths.js';
import { cutMarkdown } from '../../src/site/guides/markdown.js';
import { manualPages, tokensOf } from './shown-commands.js';

/** Links and pictures within the repository, by path from its root. */
function targetsOf(page: string) {
  return tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .map(String)
    .filter((address) => !/^\w+:/.test(address))
    .map((address) => {
      const [file, anchor] = decodeURI(address).split('#');
      return { file: file ? path.posix.join(path.dirname(page), file) : page, anchor };
    });
}

function exists({ file, anchor }: ReturnType<typeof targetsOf>[number]) {
  const absolute = path.join(packageRoot, file);
  if (!existsSync(absolute) || !anchor) return existsSync(absolute);
  return cutMarkdown(readFileSync(absolute, 'utf8')).some(
    (piece) => piece.type === 'heading' && piece.anchor === anchor,
  );
}

test.each(manualPages)('every link of %s leads to a file or a heading', (page) => {
  expect(targetsOf(page).filter((target) => !exists(target))).toEqual([]);
});

test('the README links every page of the manual', () => {
  const linked = ['README.md', ...targetsOf('README.md').map(({ file }) => file)];
  expect(manualPages.filter((page) => !linked.includes(page))).toEqual([]);
});
