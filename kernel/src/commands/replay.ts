import { shellQuote } from '../io/words.js';
import type { Command } from './command.js';
import { asList, flagName, type GivenOptions } from './options.js';

/** The CLI line that gives the same data as running `command` with `options`. */
export function replayLine(command: Command, options: GivenOptions): string {
  const positionals: string[] = [];
  const flags: string[] = [];
  for (const [key, spec] of Object.entries(command.options)) {
    const given = asList(options[key]);
    const values = spec.commaSeparated && given.length > 0 ? [given.join(',')] : given;
    for (const value of values) {
      const text = String(value);
      const long = `--${flagName(key, spec)}`;
      if (spec.positional) positionals.push(text);
      else if (value === true) flags.push(long);
      else if (value === false || value === spec.default) continue;
      else if (text.startsWith('-')) flags.push(`${long}=${text}`);
      else flags.push(spec.short ? `-${spec.short}` : long, text);
    }
  }
  const words = positionals.some((word) => word.startsWith('-'))
    ? [...flags, '--', ...positionals]
    : [...positionals, ...flags];
  return ['pccx', command.name, ...words.map(shellQuote)].join(' ');
}
