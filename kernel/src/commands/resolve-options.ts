import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import type { Command } from './command.js';
import { usageLine } from './help.js';
import { asList, type GivenOptions, optionLabel, type OptionSpec, type Scalar } from './options.js';

function checkValue(label: string, spec: OptionSpec, value: Scalar): Scalar {
  if (spec.type === 'boolean') {
    if (typeof value !== 'boolean') throw new UsageError(`${label} takes no value.`);
    return value;
  }
  const text = String(value);
  if (spec.type === 'number' || spec.type === 'integer') {
    const number = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
    if (spec.type === 'integer' ? Number.isSafeInteger(number) : Number.isFinite(number))
      return number;
    throw new UsageError(
      `${label} needs a ${spec.type === 'integer' ? 'whole ' : ''}number, not "${text}".`,
    );
  }
  if (spec.choices && !spec.choices.includes(text)) {
    throw new UsageError(
      `${label} must be one of ${spec.choices.join(', ')}, not "${text}".${didYouMean(text, spec.choices)}`,
    );
  }
  return text;
}

/** Checks options from any front end and fills in defaults. */
export function resolveOptions(command: Command, given: GivenOptions): GivenOptions {
  const keys = Object.keys(command.options);
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new UsageError(
      `pccx ${command.name} has no option "${unknown}".${didYouMean(unknown, keys)}`,
    );
  }
  const resolved: GivenOptions = {};
  for (const [key, spec] of Object.entries(command.options)) {
    const label = optionLabel(key, spec);
    const values = asList(given[key] ?? spec.default)
      .flatMap((value): Scalar[] =>
        spec.commaSeparated
          ? String(value)
              .split(',')
              .map((part) => part.trim())
              .filter(Boolean)
          : [value],
      )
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
