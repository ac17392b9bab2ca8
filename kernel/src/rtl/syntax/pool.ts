import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import type { Tinypool } from 'tinypool';
import { builtModule } from '../../io/paths.js';

const MAX_WORKERS = Math.min(6, availableParallelism());
/** A worker takes a third of a second to start, so each must have enough to do. */
const CHARACTERS_PER_WORKER = 300_000;

/** V8 takes a second or more of CPU to optimise the grammar, which less text than this does not repay. */
const CHARACTERS_WORTH_OPTIMISING = 2_000_000;

interface Worker {
  thread: Promise<Tinypool>;
  /** The characters that it has yet to parse. */
  backlog: number;
}

function setWasmOptimising(isOn: boolean): void {
  for (const flag of ['wasm-dynamic-tiering', 'wasm-tier-up'])
    setFlagsFromString(`--${isOn ? '' : 'no-'}${flag}`);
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
  private characters = 0;
  private hasChangedFlags = false;
  private start: (() => void) | undefined;
  /** Parsing waits until it is known whether the work is small. */
  private readonly started = new Promise<void>((resolve) => (this.start = resolve));

  /** Says that no more text will come. */
  end(): void {
    this.begin(false);
  }

  private begin(optimise: boolean): void {
    if (!this.start) return;
    this.hasChangedFlags = !optimise && this.characters > 0;
    if (this.hasChangedFlags) setWasmOptimising(false);
    this.start();
    this.start = undefined;
  }

  /** Gives the syntax tree as JSON, which crosses threads faster than objects do. */
  async parse(text: string): Promise<string> {
    this.characters += text.length;
    if (this.characters > CHARACTERS_WORTH_OPTIMISING) this.begin(true);
    await this.started;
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
    // The flags are the whole process's, and it may be the user's own.
    if (this.hasChangedFlags) setWasmOptimising(true);
  }
}
