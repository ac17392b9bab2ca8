import type { Context } from '../io/context.js';
import type { OpenOptions } from '../trace/open.js';
import type { Trace } from '../trace/trace.js';
import { noCache } from './common-options.js';
import type { OptionSpecs, OptionValues } from './options.js';

/** How files are read. */
export const readerOptions = {
  raw: {
    type: 'boolean',
    remember: 'trace',
    help: "Add cycle-by-cycle state and a waveform's signal changes and bus transactions",
  },
  clock: {
    type: 'string',
    placeholder: 'SIGNAL',
    remember: 'trace',
    help: "A waveform's clock, instead of the one found by name",
  },
  buffer: {
    type: 'string',
    many: true,
    placeholder: '[NAME=]SIGNAL',
    remember: 'trace',
    help: "A signal that holds a cache's or buffer's state; implies --raw",
  },
} as const satisfies OptionSpecs;

const trace = {
  type: 'path',
  many: true,
  placeholder: 'TRACE',
  remember: 'trace',
  namesSubject: true,
  help: 'Trace files of any known format, a folder of them, or a store',
} as const;

/** The options of a command whose arguments are a trace. */
export const traceOptions = {
  trace: { ...trace, positional: true, required: true },
  ...readerOptions,
  noCache,
} as const satisfies OptionSpecs;

/** The same, for a command that takes its trace as `--trace`. */
export const traceFlagOptions = { trace, ...readerOptions, noCache } as const satisfies OptionSpecs;

export type TraceOptions = OptionValues<typeof traceOptions>;

/** Opens the trace that a command's options name, for the time of `work`. */
export async function onTrace<T>(
  options: OpenOptions & { trace: readonly string[] },
  context: Context,
  work: (trace: Trace) => Promise<T>,
): Promise<T> {
  const { withTrace } = await import('../trace/open.js');
  return withTrace(options.trace, options, context, work);
}
