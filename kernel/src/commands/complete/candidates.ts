import path from 'node:path';
import type { Context } from '../../io/context.js';
import { entriesOf, withHome } from '../../io/listing.js';
import type { Command } from '../command.js';
import { parseCommandLine } from '../command-line.js';
import type { Memory } from '../memory.js';
import type { GivenOptions } from '../options.js';

export interface Candidate {
  text: string;
  /** What kind of thing it is, in the words for which JupyterLab has icons. */
  type: string;
}

export interface Completions {
  candidates: Candidate[];
  /** How many characters before the cursor a candidate replaces. */
  replaces: number;
}

export interface CompletionSources {
  context: Context;
  memory: Memory;
}

export function startingWith(typed: string, texts: Iterable<string>, type: string): Completions {
  const candidates = [...new Set(texts)]
    .filter((text) => text.toLowerCase().startsWith(typed.toLowerCase()))
    .map((text) => ({ text, type }));
  return { candidates, replaces: typed.length };
}

export function completePath(typed: string, cwd: string): Completions {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const showsHidden = typed.startsWith('.', folder.length);
  const paths = entriesOf(path.resolve(cwd, withHome(folder)))
    .filter(({ name }) => showsHidden || !name.startsWith('.'))
    .map(({ name, isFolder }) => `${folder}${name}${isFolder ? '/' : ''}`);
  return startingWith(typed, paths, 'path');
}

/** The options in a line that is still being typed, with the remembered ones filled in. */
export function optionsSoFar(
  command: Command,
  args: readonly string[],
  memory: Memory,
): GivenOptions {
  try {
    const request = parseCommandLine([command], [...command.name.split(' '), ...args]);
    return memory.fill(command, request.kind === 'run' ? request.options : {});
  } catch {
    return args.length > 0 ? optionsSoFar(command, args.slice(0, -1), memory) : {};
  }
}
