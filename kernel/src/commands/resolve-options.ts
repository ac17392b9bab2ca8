import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import type { Command } from './command.js';
import { optionHint, usageLine } from './help.js';
import { asList, type GivenOptions, optionLabel, type OptionSpec, type Scalar } from './options.js';

export function checkRange(label: string, { least, above, most }: OptionSpec, value: number): void {
  const refuse = (range: string): never => {
    throw new UsageError(`${label} must be ${range}, not ${value}.`);
  };
  if (least !== undefined && value < least) refuse(`at least ${least}`);
  if (above !== undefined && value <= above) refuse(`above ${above}`);
  if (most !== undefined && value > most) refuse(`at most ${most}`);
}

function checkNumber(label: string, spec: OptionSpec, text: string): number {
  const number = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
  if (spec.type === 'integer' && !Number.isSafeInteger(number))
    throw new UsageError(`${label} needs a whole number, not "${text}".`);
  if (!Number.isFinite(number)) throw new UsageError(`${label} needs a number, not "${text}".`);
  checkRange(label, spec, number);
  return number;
}

function splitAtCommas(value: Scalar): string[] {
  return String(value)
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean);
}

function checkValue(label: string, spec: OptionSpec, value: Scalar): Scalar {
  if (spec.type === 'boolean') {
    if (typeof value !== 'boolean') throw new UsageError(`${label} takes no value.`);
    return value;
  }
  const text = String(value);
  if (spec.type === 'number' || spec.type === 'integer') return checkNumber(label, spec, text);
  if (spec.choices && !spec.choices.includes(text)) {
    throw new UsageError(
      `${label} must be one of ${spec.choices.join(', ')}, not "${text}".${didYouMean(text, spec.choices)}`,
    );
  }
  return text;
}

function checkNames(command: Command, given: GivenOptions, known: Map<string, OptionSpec>): void {
  const unknown = Object.keys(given).find((name) => !known.has(name));
  if (unknown === undefined) return;
  const hint =
    optionHint(unknown, given[unknown], known) ||
    ` Its options are ${[...known.keys()].join(', ')}.`;
  throw new UsageError(
    `pccx ${command.name} has no option "${unknown}".${known.size > 0 ? hint : ''}`,
  );
}

/** A command's options by the names that a program gives them: their flags in camelCase. */
export function programOptions({ options }: Command): Map<string, OptionSpec> {
  return new Map(Object.entries(options).map(([key, spec]) => [spec.flag ?? key, spec]));
}

/** A program's options under the command's own keys. */
export function fromProgram(command: Command, given: GivenOptions): GivenOptions {
  checkNames(command, given, programOptions(command));
  return Object.fromEntries(
    Object.entries(command.options)
      .filter(([key, { flag = key }]) => flag in given)
      .map(([key, { flag = key }]) => [key, given[flag]]),
  );
}

/** Checks options from any front end and fills in defaults. */
export function resolveOptions(command: Command, given: GivenOptions): GivenOptions {
  checkNames(command, given, new Map(Object.entries(command.options)));
  const resolved: GivenOptions = {};
  for (const [key, spec] of Object.entries(command.options)) {
    const label = optionLabel(key, spec);
    const values = asList(given[key] ?? spec.default)
      .flatMap((value): Scalar[] => (spec.commaSeparated ? splitAtCommas(value) : [value]))
      .map((value) => checkValue(label, spec, value));
    if (spec.required && values.length === 0) {
      throw new UsageError(`${label} is missing. Usage: ${usageLine(command)}`);
    }
    resolved[key] = spec.many
      ? values
      : (values.at(-1) ?? (spec.type === 'boolean' ? false : undefined));
  }
  return resolved;
}
