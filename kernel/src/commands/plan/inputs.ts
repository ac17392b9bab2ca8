import type { Assumption } from '../../../../schemas/finding.js';
import { flagName } from '../options.js';
import { checkRange } from '../resolve-options.js';
import type { Quantity } from './options.js';

/** Chooses each input of a model, and keeps a list of where each came from. */
export class Inputs {
  readonly assumptions: Assumption[] = [];

  /** What the user gave, or else what was measured, or else the fallback. */
  pick<Value extends string | number | readonly (string | number)[]>(
    key: string,
    given: Value | undefined,
    measured: Value | undefined,
    fallback: Value,
  ): Value {
    const isGiven = given !== undefined && String(given) !== '';
    const value = isGiven ? given : (measured ?? fallback);
    const source = isGiven ? 'user' : measured === undefined ? 'default' : 'measured';
    this.assumptions.push({
      name: flagName(key),
      value: typeof value === 'object' ? value.join() : value,
      source,
    });
    return value;
  }

  quantities<Key extends string>(
    specs: Record<Key, Quantity>,
    given: Partial<Record<NoInfer<Key>, number>>,
    measured: Partial<Record<string, number>>,
  ): Record<Key, number> {
    const entries = (Object.keys(specs) as Key[]).map((key) => {
      const found = measured[key];
      const rounded =
        found === undefined || Number.isInteger(found) ? found : Number(found.toPrecision(4));
      const value = this.pick<number>(key, given[key], rounded, specs[key].fallback);
      // A measurement, or a fallback that follows from other inputs, may be out of range too.
      checkRange(`--${flagName(key)}`, specs[key], value);
      return [key, value];
    });
    return Object.fromEntries(entries) as Record<Key, number>;
  }

  /** Something that the model takes for granted. */
  state(name: string, value: string): void {
    this.pick(name, undefined, undefined, value);
  }
}
