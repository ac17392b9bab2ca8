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
export type CommandOutcome = { replay: string } & (
  | ({ kind: 'value'; failed: boolean } & Shown)
  | ({ kind: 'service'; finished: Promise<void> } & Shown)
  | { kind: 'stream'; chunks: AsyncIterable<string | Uint8Array> }
);

/** A stream opens its inputs only once it is read, so its first chunk tells that they are good. */
async function* watched<Chunk>(
  chunks: AsyncIterable<Chunk>,
  onStart: () => void,
): AsyncGenerator<Chunk> {
  let hasStarted = false;
  for await (const chunk of chunks) {
    if (!hasStarted) onStart();
    hasStarted = true;
    yield chunk;
  }
}

/** Checks the options, runs the command and, given a notebook's memory, reads and updates it. */
export async function invoke(
  command: Command,
  given: GivenOptions,
  context: Context,
  memory?: Memory,
): Promise<CommandOutcome> {
  const resolved = resolveOptions(command, memory?.fill(command, given) ?? given);
  const replay = replayLine(command, resolved);
  // `resolveOptions` has checked them against the specs that their static type comes from.
  const options = resolved as never;
  const remember = (): void => memory?.keep(command, resolved);
  const shown = (value: unknown, viewer: Exclude<Command, { kind: 'stream' }>): Shown => ({
    value,
    view: async () => viewer.view(value as never, options),
    json: () => ({ ...(value as object), replay }),
  });

  if (command.kind === 'stream')
    return { kind: 'stream', replay, chunks: watched(command.run(options, context), remember) };

  if (command.kind === 'service') {
    const { status, finished } = await withShortPaths(context.cwd, () =>
      command.run(options, context),
    );
    remember();
    return { kind: 'service', replay, finished, ...shown(status, command) };
  }

  const value = await withShortPaths(context.cwd, () => command.run(options, context));
  remember();
  const failed = command.failed?.(value as never, options) ?? false;
  return { kind: 'value', replay, failed, ...shown(value, command) };
}
