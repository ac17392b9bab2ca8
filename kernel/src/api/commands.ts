import type { Command, Service } from '../commands/command.js';
import type { GivenOptions, OptionInput, OptionInputs, OptionSpecs } from '../commands/options.js';
import { fromProgram, programOptions } from '../commands/resolve-options.js';
import { commands } from '../commands/table.js';
import { UsageError } from '../io/errors.js';
import type { Result, RunningService, Session } from './session.js';

/** One file or folder, or several. */
export type Paths = string | readonly string[];

type Row = (typeof commands)[number];

/** A command's name as typed after `pccx`, such as `docs emit`. */
export type CommandName = Row['name'];

type Named<Name extends string> = Extract<Row, { name: Name }>;

/** What a command's function resolves to: its data, its running service, or its stream. */
export type CommandResult<Name extends string> =
  Awaited<ReturnType<Named<Name>['run']>> extends infer Returned
    ? Named<Name> extends { kind: 'service' }
      ? RunningService<Returned extends Service<infer Status> ? Status : never>
      : Returned
    : never;

/** Makes a tooltip show a type's members, and not how they were worked out. */
type Spelled<Type> = { [Key in keyof Type]: Type[Key] } & {};

export type CommandOptions<Name extends string> = Spelled<OptionInputs<Named<Name>['options']>>;

type Arguments<Specs extends OptionSpecs> = {
  [Key in keyof Specs]: Specs[Key] extends { positional: true }
    ? OptionInput<Specs[Key]> | undefined
    : never;
}[keyof Specs];

/** Takes what the command line takes without a flag, and then the options, in camelCase. */
export interface CommandFunction<Name extends string> {
  (options?: CommandOptions<Name>): Promise<CommandResult<Name>>;
  (
    argument: Arguments<Named<Name>['options']>,
    options?: CommandOptions<Name>,
  ): Promise<CommandResult<Name>>;
  (
    first: Arguments<Named<Name>['options']>,
    second: Arguments<Named<Name>['options']>,
    options?: CommandOptions<Name>,
  ): Promise<CommandResult<Name>>;
}

type CamelCase<Word extends string> = Word extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Word;
type FirstWord<Name extends string> = Name extends `${infer First} ${string}` ? First : Name;

type Group<First extends string> = {
  readonly [
    Name in CommandName as Name extends `${First} ${infer Second}` ? CamelCase<Second> : never
  ]: CommandFunction<Name>;
};

/** `pccx docs emit` is `pccx.docs.emit()`. */
export type CommandFunctions = {
  readonly [First in FirstWord<CommandName> as CamelCase<First>]: First extends CommandName
    ? Extract<CommandName, `${First} ${string}`> extends never
      ? CommandFunction<First>
      : CommandFunction<First> & Group<First>
    : Group<First>;
};

/** Where a command's function lies: `['docs', 'emit']`. */
export function functionPath({ name }: Command): string[] {
  return name
    .split(' ')
    .map((word) => word.replace(/-(.)/g, (_, next: string) => next.toUpperCase()));
}

/** What a program gets for a result. */
export function returnedValue(result: Result): unknown {
  if (result.kind === 'stream') return result.chunks;
  return result.kind === 'service' ? result.service : result.value;
}

function givenOptions(command: Command, args: unknown[]): GivenOptions {
  const last = args.at(-1);
  const endsInOptions = last === undefined || (typeof last === 'object' && !Array.isArray(last));
  const given = fromProgram(command, endsInOptions ? { ...(last as GivenOptions) } : {});
  const positionals = Object.entries(command.options).filter(([, spec]) => spec.positional);
  const values = endsInOptions ? args.slice(0, -1) : args;
  if (values.length > positionals.length && !positionals.at(-1)?.[1].many) {
    throw new UsageError(
      `pccx.${functionPath(command).join('.')}() has too many arguments. Give options as an object, with the keys ${[...programOptions(command).keys()].join(', ')}.`,
    );
  }
  positionals.slice(0, values.length).forEach(([key, spec], index) => {
    const rest = values
      .slice(index)
      .flat()
      .filter((value) => value !== undefined);
    given[key] = (spec.many ? rest : values[index]) as GivenOptions[string];
  });
  return given;
}

export function commandFunctions(session: Session): CommandFunctions {
  const functions: Record<string, object> = {};
  for (const command of commands as readonly Command[]) {
    const call = async (...args: unknown[]): Promise<unknown> =>
      returnedValue(await session.run(command, givenOptions(command, args)));
    const [first = '', second] = functionPath(command);
    functions[first] = second
      ? Object.assign(functions[first] ?? {}, { [second]: call })
      : Object.assign(call, functions[first]);
  }
  return functions as CommandFunctions;
}
