import type { View } from '../../../schemas/view.js';
import type { Context } from '../io/context.js';
import type { OptionSpecs, OptionValues } from './options.js';

interface Declaration<Name extends string, Specs extends OptionSpecs> {
  /** One or two words, as typed after `pccx`. */
  readonly name: Name;
  /** One sentence, without a full stop. */
  readonly summary: string;
  readonly options: Specs;
}

/** A command whose result is plain data. */
export interface ValueCommand<
  Name extends string = string,
  Specs extends OptionSpecs = OptionSpecs,
  Result = unknown,
> extends Declaration<Name, Specs> {
  readonly kind: 'value';
  run(options: OptionValues<Specs>, context: Context): Promise<Result>;
  view(result: Result, options: OptionValues<Specs>): View | Promise<View>;
  /** True gives exit status 1 although there is a result. */
  failed?(result: Result, options: OptionValues<Specs>): boolean;
}

/** A command whose output is written as it is produced. */
export interface StreamCommand<
  Name extends string = string,
  Specs extends OptionSpecs = OptionSpecs,
> extends Declaration<Name, Specs> {
  readonly kind: 'stream';
  run(options: OptionValues<Specs>, context: Context): AsyncIterable<string | Uint8Array>;
}

export interface Service<Status = unknown> {
  readonly status: Status;
  /** Settles when the service has ended, by itself or through the context's signal. */
  readonly finished: Promise<void>;
}

/** A command that runs until the context's signal stops it. `run` resolves once it is up. */
export interface ServiceCommand<
  Name extends string = string,
  Specs extends OptionSpecs = OptionSpecs,
  Status = unknown,
> extends Declaration<Name, Specs> {
  readonly kind: 'service';
  run(options: OptionValues<Specs>, context: Context): Promise<Service<Status>>;
  view(status: Status, options: OptionValues<Specs>): View | Promise<View>;
}

export function valueCommand<const Name extends string, const Specs extends OptionSpecs, Result>(
  command: Omit<ValueCommand<Name, Specs, Result>, 'kind'>,
): ValueCommand<Name, Specs, Result> {
  return { kind: 'value', ...command };
}

export function streamCommand<const Name extends string, const Specs extends OptionSpecs>(
  command: Omit<StreamCommand<Name, Specs>, 'kind'>,
): StreamCommand<Name, Specs> {
  return { kind: 'stream', ...command };
}

export function serviceCommand<const Name extends string, const Specs extends OptionSpecs, Status>(
  command: Omit<ServiceCommand<Name, Specs, Status>, 'kind'>,
): ServiceCommand<Name, Specs, Status> {
  return { kind: 'service', ...command };
}

/** Any row of the table. Its options are typed `never` because only `invoke` may pass them. */
export type Command = Declaration<string, OptionSpecs> &
  (
    | {
        readonly kind: 'value';
        run(options: never, context: Context): Promise<unknown>;
        view(result: never, options: never): View | Promise<View>;
        failed?(result: never, options: never): boolean;
      }
    | {
        readonly kind: 'stream';
        run(options: never, context: Context): AsyncIterable<string | Uint8Array>;
      }
    | {
        readonly kind: 'service';
        run(options: never, context: Context): Promise<Service>;
        view(status: never, options: never): View | Promise<View>;
      }
  );
