import { findCommand } from '../command-line.js';
import type { Command } from '../command.js';
import { designOptions } from '../design-options.js';
import { lineOptions } from '../help.js';
import { flagName, type OptionSpec } from '../options.js';
import { resolveOptions } from '../resolve-options.js';
import {
  completePath,
  type Completions,
  type CompletionSources,
  optionsSoFar,
  startingWith,
} from './candidates.js';
import { completeSql } from './sql.js';

const NOTHING: Completions = { candidates: [], replaces: 0 };

function flagsOf(command: Command): Map<string, OptionSpec> {
  const flags = new Map<string, OptionSpec>();
  for (const [key, spec] of Object.entries(lineOptions(command))) {
    if (spec.positional) continue;
    flags.set(`--${flagName(key, spec)}`, spec);
    if (spec.short) flags.set(`-${spec.short}`, spec);
  }
  return flags;
}

/** The option that the word after `args` gives a value to. */
function nextOption(command: Command, args: readonly string[]): OptionSpec | undefined {
  const flags = flagsOf(command);
  const positionals = Object.values(command.options).filter(({ positional }) => positional);
  let awaiting: OptionSpec | undefined;
  for (const word of args) {
    const flag = flags.get(word);
    if (awaiting) awaiting = undefined;
    else if (word.startsWith('-')) awaiting = flag?.type === 'boolean' ? undefined : flag;
    else if (!positionals[0]?.many) positionals.shift();
  }
  return awaiting ?? positionals[0];
}

async function unitNames(
  command: Command,
  args: readonly string[],
  { context, memory }: CompletionSources,
): Promise<string[]> {
  const given = Object.entries(optionsSoFar(command, args, memory)).filter(
    ([key]) => key in designOptions,
  );
  const options = resolveOptions({ ...command, options: designOptions }, Object.fromEntries(given));
  const { ingest } = await import('../../rtl/ingest.js');
  const { modules, interfaces, packages } = await ingest(options, context);
  return [...modules, ...interfaces, ...packages].map(({ name }) => name);
}

async function completeValue(
  command: Command,
  spec: OptionSpec,
  args: readonly string[],
  word: string,
  sources: CompletionSources,
): Promise<Completions> {
  const typed = spec.commaSeparated ? word.slice(word.lastIndexOf(',') + 1) : word;
  if (spec.choices) return startingWith(typed, spec.choices, 'keyword');
  switch (spec.complete) {
    case 'module':
      // A design that cannot be read offers no names; running the command will say why.
      return startingWith(typed, await unitNames(command, args, sources).catch(() => []), 'module');
    case 'analyzer': {
      const { allAnalyzers } = await import('../../analysis/registry.js');
      return startingWith(
        typed,
        allAnalyzers(sources.context).map(({ id }) => id),
        'function',
      );
    }
    case 'sql':
      return completeSql({ sql: typed, offset: typed.length, args }, sources);
    default:
      return spec.type === 'path' ? completePath(typed, sources.context.cwd) : NOTHING;
  }
}

/** What may follow `words` on a command line, given the start of the next word. */
export async function completeArguments(
  commands: readonly Command[],
  words: readonly string[],
  typed: string,
  sources: CompletionSources,
): Promise<Completions> {
  const path = words[0] === 'help' ? words.slice(1) : words;
  const nextWords = commands
    .map(({ name }) => name.split(' '))
    .filter((name) => path.every((word, index) => word === name[index]))
    .flatMap((name) => name[path.length] ?? []);
  const names = startingWith(
    typed,
    words.length === 0 ? [...nextWords, 'help'] : nextWords,
    'function',
  );
  const command = findCommand(commands, words);
  if (!command) return names;

  const args = words.slice(command.name.split(' ').length);
  const [, flag, value] = /^(--[\w-]+)=(.*)$/s.exec(typed) ?? [];
  if (flag === undefined && typed.startsWith('-')) {
    const long = [...flagsOf(command).keys()].filter((each) => each.startsWith('--'));
    return startingWith(typed, long, 'param');
  }
  const spec = flag === undefined ? nextOption(command, args) : flagsOf(command).get(flag);
  const values = spec ? await completeValue(command, spec, args, value ?? typed, sources) : NOTHING;
  if (names.candidates.length === 0) return values;
  return { ...names, candidates: [...names.candidates, ...values.candidates] };
}
