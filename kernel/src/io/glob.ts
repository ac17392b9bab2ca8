import { existsSync } from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { entriesOf } from './listing.js';

function matchFrom(cwd: string, prefix: string, [segment, ...rest]: string[]): string[] {
  if (segment === undefined) {
    const found = prefix.slice(0, -1);
    return existsSync(path.resolve(cwd, found)) ? [found] : [];
  }
  if (!/[*?]/.test(segment)) return matchFrom(cwd, `${prefix}${segment}/`, rest);
  const isMatch = picomatch(segment);
  const entries = entriesOf(path.resolve(cwd, prefix)).filter(({ name }) => isMatch(name));
  if (segment !== '**') {
    return entries.flatMap(({ name }) => matchFrom(cwd, `${prefix}${name}/`, rest));
  }
  const below = entries
    .filter(({ isFolder, isLink }) => isFolder && !isLink)
    .flatMap(({ name }) => matchFrom(cwd, `${prefix}${name}/`, [segment, ...rest]));
  return [...matchFrom(cwd, prefix, rest), ...below];
}

/**
 * The paths that `*`, `?` and `**` stand for, as a shell gives them. tinyglobby would leave out links
 * to folders, and would read the brackets in a folder's name as a pattern.
 */
export function matchPaths(pattern: string, cwd: string): string[] {
  return matchFrom(cwd, '', pattern.replaceAll(path.sep, '/').split('/'));
}
