import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import type { Context } from '../../io/context.js';
import { builtModule } from '../../io/paths.js';

const MAX_WORKERS = 6;
/** A worker takes a third of a second to start, so each must have enough to do. */
const CHARACTERS_PER_WORKER = 600_000;

/** Gives each text's syntax tree as JSON, which crosses threads faster than objects do. */
export async function parseInWorkers(
  texts: string[],
  context: Context,
  receive: (index: number, json: string) => void,
): Promise<void> {
  context.signal.throwIfAborted();
  const size = texts.reduce((sum, text) => sum + text.length, 0);
  const threads = Math.min(
    MAX_WORKERS,
    availableParallelism(),
    texts.length,
    Math.ceil(size / CHARACTERS_PER_WORKER) || 1,
  );
  const pool = new Tinypool({
    filename: builtModule('rtl/syntax/worker.js'),
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 4,
  });
  let done = 0;
  let stop = (): void => undefined;
  const stopped = new Promise<never>(
    (_resolve, reject) => (stop = () => reject(context.signal.reason as Error)),
  );
  context.signal.addEventListener('abort', stop);
  try {
    const parse = async (text: string, index: number): Promise<void> => {
      receive(index, (await pool.run(text)) as string);
      context.progress({ label: 'Parsing', done: ++done, total: texts.length });
    };
    await Promise.race([Promise.all(texts.map(parse)), stopped]);
  } finally {
    context.signal.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
