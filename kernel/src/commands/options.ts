/** What a notebook remembers from one command to the next. */
export type Subject = 'design' | 'trace';

/** One option of a command. Its key is camelCase; its flag is the same in kebab-case. */
export interface OptionSpec {
  readonly type: 'string' | 'path' | 'number' | 'integer' | 'boolean';
  readonly help: string;
  /** Given without a flag, in the order of declaration. Only the last may be `many`. */
  readonly positional?: boolean;
  readonly required?: boolean;
  /** May be repeated; the value is then an array. */
  readonly many?: boolean;
  /** With `many`: one argument may hold several values, separated by commas. */
  readonly commaSeparated?: boolean;
  readonly short?: string;
  /** One word that users and programs write in place of the key. */
  readonly flag?: string;
  /** Stands for the value in help, such as `DIR`. */
  readonly placeholder?: string;
  readonly choices?: readonly string[];
  readonly default?: string | number;
  /** The range of a number. `above` excludes its bound. */
  readonly least?: number;
  readonly above?: number;
  readonly most?: number;
  /** A notebook fills this in from the last command that named the subject. */
  readonly remember?: Subject;
  /** This option names the subject; the others that remember it only qualify it. */
  readonly namesSubject?: boolean;
  /** What completion offers, beyond paths and choices. */
  readonly complete?: 'module' | 'analyzer' | 'sql';
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type Single<Spec extends OptionSpec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec['type'] extends 'number' | 'integer'
    ? number
    : Spec['type'] extends 'boolean'
      ? boolean
      : string;

type Resolved<Spec extends OptionSpec> = Spec extends { many: true }
  ? Single<Spec>[]
  : Spec extends { type: 'boolean' } | { required: true } | { default: string | number }
    ? Single<Spec>
    : Single<Spec> | undefined;

/** Options as `run` receives them: checked, with defaults filled in. */
export type OptionValues<Specs extends OptionSpecs> = {
  -readonly [Key in keyof Specs]: Resolved<Specs[Key]>;
};

/** A value as a program gives it: one may stand for a list. */
export type OptionInput<Spec extends OptionSpec> = Spec extends { many: true }
  ? Single<Spec> | readonly Single<Spec>[]
  : Single<Spec>;

/** Options as a program gives them: named as their flags, and any may be left out. */
export type OptionInputs<Specs extends OptionSpecs> = {
  -readonly [
    Key in keyof Specs as Specs[Key] extends { flag: infer Flag extends string } ? Flag : Key
  ]?: OptionInput<Specs[Key]>;
};

export type Scalar = string | number | boolean;

/** Options of a command that is not known at compile time. */
export type GivenOptions = Record<string, Scalar | readonly Scalar[] | undefined>;

export function flagName(key: string, spec?: OptionSpec): string {
  return spec?.flag ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function placeholderOf(key: string, spec: OptionSpec): string {
  return spec.placeholder ?? spec.choices?.join('|') ?? flagName(key).toUpperCase();
}

/** How messages refer to an option: `PATH` or `--output`. */
export function optionLabel(key: string, spec: OptionSpec): string {
  return spec.positional ? placeholderOf(key, spec) : `--${flagName(key, spec)}`;
}

export function asList(value: GivenOptions[string]): readonly Scalar[] {
  if (value === undefined) return [];
  return typeof value === 'object' ? value : [value];
}

/** Those of `given` that `specs` declares and that are set, as JSON to run a command with later. */
export function optionsOf(
  specs: OptionSpecs,
  given: GivenOptions,
): Record<string, Scalar | Scalar[]> {
  const entries = Object.keys(specs).flatMap((key): [string, Scalar | Scalar[]][] => {
    const values = asList(given[key]).filter((value) => value !== false);
    return values.length === 0 ? [] : [[key, specs[key]?.many ? values : values[0]!]];
  });
  return Object.fromEntries(entries);
}
