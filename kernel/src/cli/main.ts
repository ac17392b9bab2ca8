import { once } from 'node:events';
import { parseCommandLine } from '../commands/command-line.js';
import { invoke, type CommandOutcome } from '../commands/invoke.js';
import { commands } from '../commands/table.js';
import { createContext } from '../io/context.js';
import { asUserError, errorCode } from '../io/errors.js';
import { stringifyJson } from '../io/json.js';
import { TerminalProgress } from './progress.js';

const INTERRUPTED = 130;

async function write(data: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(data)) await once(process.stdout, 'drain');
}

async function print(
  outcome: Exclude<CommandOutcome, { kind: 'stream' }>,
  json: boolean,
  progress: TerminalProgress,
): Promise<void> {
  if (json) return write(`${stringifyJson(outcome.json(), process.stdout.isTTY ? 2 : 0)}\n`);
  const { blocksToText } = await import('../render/view/text.js');
  const view = await outcome.view();
  const asides = view.filter((block) => block.type === 'diagnostics' && !block.isResult);
  progress.clear();
  process.stderr.write(blocksToText(asides));
  await write(blocksToText(view.filter((block) => !asides.includes(block))));
}

async function run(
  words: string[],
  stop: AbortController,
  progress: TerminalProgress,
): Promise<number> {
  const request = parseCommandLine(commands, words);
  if (request.kind === 'text') {
    await write(`${request.text}\n`);
    return 0;
  }
  const context = createContext({
    signal: stop.signal,
    progress: (update) => progress.update(update),
    note: (message) => {
      progress.clear();
      process.stderr.write(`${message}\n`);
    },
  });
  const outcome = await invoke(request.command, request.options, context);
  progress.clear();
  if (outcome.kind === 'stream') {
    for await (const chunk of outcome.chunks) {
      progress.clear();
      await write(chunk);
    }
    return 0;
  }
  await print(outcome, request.json, progress);
  if (outcome.kind === 'value') return outcome.failed ? 1 : 0;
  await outcome.finished;
  return 0;
}

/** Runs one command line and sets the exit status. A second Ctrl-C ends the process at once. */
export async function main(words: string[]): Promise<void> {
  const stop = new AbortController();
  const progress = new TerminalProgress();
  let readerLeft = false;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => (stop.signal.aborted ? process.exit(INTERRUPTED) : stop.abort()));
  }
  process.stdout.on('error', (error) => {
    readerLeft = errorCode(error) === 'EPIPE';
    stop.abort(error);
  });
  try {
    process.exitCode = await run(words, stop, progress);
  } catch (error) {
    progress.clear();
    const expected = asUserError(error);
    // `pccx ... | head` has all that it asked for.
    if (readerLeft) process.exitCode = 0;
    else if (expected) {
      process.stderr.write(`pccx: ${expected.message}\n`);
      process.exitCode = expected.exitCode;
    } else if (stop.signal.aborted) process.exitCode = INTERRUPTED;
    else throw error;
  }
}
