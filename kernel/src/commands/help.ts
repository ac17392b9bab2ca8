import { didYouMean } from '../io/nearest.js';
import type { Command } from './command.js';
import { flagName, type OptionSpec, type OptionSpecs, placeholderOf } from './options.js';

/** The options that the command line adds to a command's own. */
export const LINE_OPTIONS = {
  json: { type: 'boolean', help: 'Print the result as JSON' },
  help: { type: 'boolean', short: 'h', help: 'Show this help' },
} as const satisfies OptionSpecs;

/** Every option that a command's line takes. A stream has no result to print as JSON. */
export function lineOptions({ kind, options }: Command): OptionSpecs {
  return { ...options, ...(kind === 'stream' ? { help: LINE_OPTIONS.help } : LINE_OPTIONS) };
}

/** How an option is written: `PATH...` or `-o, --output DIR`. */
export function optionSyntax(key: string, spec: OptionSpec): string {
  if (spec.positional) return `${placeholderOf(key, spec)}${spec.many ? '...' : ''}`;
  const value = spec.type === 'boolean' ? '' : ` ${placeholderOf(key, spec)}`;
  return `${spec.short ? `-${spec.short}, ` : ''}--${flagName(key, spec)}${value}`;
}

export function optionHelp(spec: OptionSpec): string {
  const notes = [
    spec.many && !spec.positional && !spec.commaSeparated ? 'may be repeated' : '',
    spec.default === undefined ? '' : `default: ${spec.default}`,
  ].filter(Boolean);
  return notes.length > 0 ? `${spec.help} (${notes.join('; ')})` : spec.help;
}

export function usageLine(command: Command): string {
  const words = Object.entries(command.options).flatMap(([key, spec]) => {
    const syntax = optionSyntax(key, { ...spec, short: undefined });
    if (spec.required) return [syntax];
    return spec.positional ? [`[${syntax}]`] : [];
  });
  return ['pccx', command.name, ...words, '[options]'].join(' ');
}

/** Suggests one of the `known` options for a name that is none, as `didYouMean` does. */
export function optionHint(
  typed: string,
  value: unknown,
  known: ReadonlyMap<string, OptionSpec>,
): string {
  const names = [...known.keys()];
  const begun = names.filter((name) => name.startsWith(typed));
  const taking = names.filter((name) => known.get(name)?.choices?.some((each) => each === value));
  const [meant] = [begun, taking].find((found) => found.length === 1) ?? [];
  return meant ? ` Did you mean "${meant}"?` : didYouMean(typed, names);
}

function twoColumns(rows: [string, string][]): string {
  const width = Math.min(32, Math.max(...rows.map(([left]) => left.length)));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export function optionTable(specs: OptionSpecs): string {
  return twoColumns(
    Object.entries(specs).map(([key, spec]) => [optionSyntax(key, spec), optionHelp(spec)]),
  );
}

export function commandHelp(command: Command): string {
  return `Usage: ${usageLine(command)}\n\n${command.summary}.\n\n${optionTable(lineOptions(command))}`;
}

export function commandList(commands: readonly Command[]): string {
  const rows = commands.map(({ name, summary }): [string, string] => [name, summary]);
  return `Usage: pccx COMMAND [options]\n\n${twoColumns(rows)}\n\nRun "pccx COMMAND --help" for its options.`;
}
