import { parseArgs, type ParseArgsConfig } from 'node:util';
import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { packageVersion } from '../io/paths.js';
import type { Command } from './command.js';
import { commandHelp, commandList, LINE_OPTIONS, optionHint, usageLine } from './help.js';
import { asList, flagName, type GivenOptions, type OptionSpec } from './options.js';

/** What the words after `pccx` or `%pccx` ask for. */
export type Request =
  | { kind: 'text'; text: string }
  | { kind: 'run'; command: Command; options: GivenOptions; json: boolean };

const HELP_WORDS = ['help', '--help', '-h'];

/** The command that `words` begin with. */
export function findCommand(
  commands: readonly Command[],
  words: readonly string[],
): Command | undefined {
  const named = (length: number): Command | undefined =>
    commands.find(({ name }) => name === words.slice(0, length).join(' '));
  return named(2) ?? named(1);
}

/** Other commands take a trace or a design without a flag, so that is the likely slip. */
function unexpectedArgument(command: Command, word: string): UsageError {
  const subjects = Object.entries(command.options)
    .filter(([key, spec]) => !spec.positional && flagName(key, spec) === spec.remember)
    .map(([, { remember }]) => ` A ${remember} goes after --${remember}.`);
  return new UsageError(
    `Unexpected argument "${word}".${subjects.join('')} Usage: ${usageLine(command)}`,
  );
}

function parseOptions(command: Command, args: string[]): GivenOptions {
  const specs = Object.entries<OptionSpec>({ ...command.options, ...LINE_OPTIONS });
  const flags = new Map(
    specs.filter(([, spec]) => !spec.positional).map((entry) => [flagName(...entry), entry]),
  );
  const config: NonNullable<ParseArgsConfig['options']> = {};
  for (const [flag, [, { type, short }]] of flags) {
    config[flag] = { type: type === 'boolean' ? type : 'string', ...(short ? { short } : {}) };
  }
  const { tokens } = parseArgs({ args, options: config, strict: false, tokens: true });

  const options: GivenOptions = {};
  const positionals = specs.filter(([, spec]) => spec.positional);
  for (const token of tokens) {
    if (token.kind === 'positional') {
      const [key, spec] = positionals[0] ?? [];
      if (!key) throw unexpectedArgument(command, token.value);
      options[key] = [...asList(options[key]), token.value];
      if (!spec?.many) positionals.shift();
    } else if (token.kind === 'option') {
      const [key, spec] = flags.get(token.name) ?? [];
      if (!key || !spec) {
        const hint = optionHint(
          token.rawName,
          token.value ?? args[token.index + 1],
          new Map([...flags].map(([flag, [, known]]) => [`--${flag}`, known])),
        );
        throw new UsageError(
          `pccx ${command.name} has no option ${token.rawName}.${hint || ` See "pccx ${command.name} --help".`}`,
        );
      }
      const tookNextFlag = !token.inlineValue && /^--[a-z]/.test(token.value ?? '');
      if (spec.type !== 'boolean' && (token.value === undefined || tookNextFlag)) {
        throw new UsageError(`${token.rawName} needs a value. See "pccx ${command.name} --help".`);
      }
      options[key] = [...asList(options[key]), token.value ?? true];
    }
  }
  return options;
}

function unknownCommand(commands: readonly Command[], words: readonly string[]): Request {
  const [first = '', second] = words;
  const group = commands.filter(({ name }) => name.startsWith(`${first} `));
  if (group.length > 0 && (second === undefined || second.startsWith('-'))) {
    return { kind: 'text', text: commandList(group) };
  }
  const names = commands.map(({ name }) => name);
  const both = words.slice(0, 2).join(' ');
  const ofTwoWords = second === undefined ? [] : names.filter((name) => name.includes(' '));
  const firstWords = group.length > 0 ? [] : names.map((name) => name.replace(/ .*/, ''));
  const hint = didYouMean(both, ofTwoWords) || didYouMean(first, firstWords) || ' See "pccx help".';
  throw new UsageError(`There is no command "${group.length > 0 ? both : first}".${hint}`);
}

export function parseCommandLine(commands: readonly Command[], words: readonly string[]): Request {
  const [first, ...rest] = words;
  if (first === '--version' || first === '-V') return { kind: 'text', text: packageVersion() };
  if (first === undefined || HELP_WORDS.includes(first)) {
    const topic = rest.filter((word) => !HELP_WORDS.includes(word));
    if (topic.length === 0) return { kind: 'text', text: commandList(commands) };
    return parseCommandLine(commands, [...topic, '--help']);
  }
  const command = findCommand(commands, words);
  if (!command) return unknownCommand(commands, words);
  const { json, help, ...options } = parseOptions(
    command,
    words.slice(command.name.split(' ').length),
  );
  if (help) return { kind: 'text', text: commandHelp(command) };
  if (json && command.kind === 'stream') {
    throw new UsageError(
      `pccx ${command.name} writes a stream and has no --json. See "pccx ${command.name} --help".`,
    );
  }
  return { kind: 'run', command, options, json: json !== undefined };
}
