import { readFileSync } from 'node:fs';
import path from 'node:path';
import { packageRoot } from '../../src/io/paths.js';
import { parseBytes } from '../../src/io/sizes.js';

export interface ListedLimit {
  what: string;
  value: number;
  /** In `kernel/src/`. */
  file: string;
  name: string;
}

/** The rows of docs/limits.md. */
export function listedLimits(): ListedLimit[] {
  return readFileSync(path.join(packageRoot, 'docs/limits.md'), 'utf8')
    .split('\n')
    .filter((line) => /^\|.*\.ts`/.test(line))
    .map((line) => {
      const [, what = '', figure = '', , place = ''] = line.split('|').map((cell) => cell.trim());
      const [, file = '', , name = ''] = place.split('`');
      return { what, value: parseBytes(figure.replaceAll(',', ''), 'docs/limits.md'), file, name };
    });
}
