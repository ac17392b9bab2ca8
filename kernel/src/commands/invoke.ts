import type { View } from '../../../schemas/view.js';
import type { Context } from '../io/context.js';
import { withShortPaths } from '../io/errors.js';
import type { Command } from './command.js';
import type { Memory } from './memory.js';
import type { GivenOptions } from './options.js';
import { replayLine } from './replay.js';
import { resolveOptions } from './resolve-options.js';

interface Shown {
  value: unknown;
  view: () => Promise<View>;
  json: () => object;
}

/** What running a command gave, in the form that every front end consumes. */
export type Outcome = { replay: string } & (
  | ({ kind: 'value'; failed: boolean } & Shown)
  | ({ kind: 'service'; finished: Promise<void> } & Shown)
  | { kind: 'stream'; chunks: AsyncIterable<string | Uint8Array> }
);

/** Checks the options, runs the command and, given a notebook's memory, reads and updates it. */
export async function invoke(
  command: Command,
  given: GivenOptions,
  context: Context,
  memory?: Memory,
): Promise<Outcome> {
  const resolved = resolveOptions(command, memory?.fill(command, given) ?? given);
  const replay = replayLine(command, resolved);
  // `resolveOptions` has checked them against the specs that their static type comes from.
  const options = resolved as never;
  if (command.kind === 'stream')
    return { kind: 'stream', replay, chunks: command.run(options, context) };

  if (command.kind === 'service') {
    const { status, finished } = await withShortPaths(context.cwd, () =>
      command.run(options, context),
    );
    memory?.keep(command, resolved);
    return {
      kind: 'service',
      replay,
      finished,
      value: status,
      view: async () => command.view(status as never, options),
      json: () => ({ ...(status as object), replay }),
    };
  }

  const value = (await withShortPaths(context.cwd, () => command.run(options, context))) as never;
  memory?.keep(command, resolved);
  return {
    kind: 'value',
    replay,
    value,
    failed: command.failed?.(value, options) ?? false,
    view: async () => command.view(value, options),
    json: () => ({ ...(command.json?.(value) ?? value), replay }),
  };
}
