import { availableParallelism } from 'node:os';
import type { Tinypool } from 'tinypool';
import { builtModule } from '../../io/paths.js';

const MAX_WORKERS = Math.min(6, availableParallelism());
/** A worker takes a third of a second to start, so each must have enough to do. */
const CHARACTERS_PER_WORKER = 300_000;

interface Worker {
  thread: Promise<Tinypool>;
  /** The characters that it has yet to parse. */
  backlog: number;
}

async function startThread(): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  const filename = builtModule('rtl/syntax/worker.js');
  return new Tinypool({
    filename,
    minThreads: 1,
    maxThreads: 1,
    concurrentTasksPerWorker: Infinity,
    // Tokens die young, so a larger nursery saves most of the collecting.
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  });
}

/** Parses on other threads, which it starts as the work grows. It must be closed. */
export class ParserPool {
  private readonly workers: Worker[] = [];

  /** Gives the syntax tree as JSON, which crosses threads faster than objects do. */
  async parse(text: string): Promise<string> {
    let [worker] = this.workers.toSorted((left, right) => left.backlog - right.backlog);
    if (!worker || (worker.backlog > CHARACTERS_PER_WORKER && this.workers.length < MAX_WORKERS)) {
      this.workers.push((worker = { thread: startThread(), backlog: 0 }));
    }
    worker.backlog += text.length;
    const json = (await (await worker.thread).run(text)) as string;
    worker.backlog -= text.length;
    return json;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map(async ({ thread }) => (await thread).destroy()));
  }
}
