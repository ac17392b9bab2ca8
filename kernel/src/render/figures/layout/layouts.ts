import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { cached, codeStamp, contentHash } from '../../../io/cache.js';
import { builtModule } from '../../../io/paths.js';
import type { Graph } from '../model/graph.js';
import type { Fit, FittedFigure } from './fit.js';

const MAX_WORKERS = 4;

export interface LayoutOptions {
  signal?: AbortSignal;
  noCache?: boolean;
}

/** Lays figures out in workers, which start only when the cache misses. Close it when done. */
export class Layouts {
  private pool: Tinypool | undefined;

  constructor(private readonly options: LayoutOptions = {}) {}

  async fit<Kind extends Graph>(candidates: Kind[]): Promise<FittedFigure<Kind>> {
    const { choice, drawing } = this.options.noCache
      ? await this.compute(candidates)
      : await cached(
          'layouts',
          contentHash(codeStamp('render/figures'), JSON.stringify(candidates)),
          () => this.compute(candidates),
        );
    return { graph: candidates[choice] as Kind, drawing };
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
    this.pool = undefined;
  }

  private compute(candidates: Graph[]): Promise<Fit> {
    this.options.signal?.throwIfAborted();
    this.pool ??= new Tinypool({
      filename: builtModule('render/figures/layout/fit.js'),
      minThreads: 0,
      maxThreads: Math.min(MAX_WORKERS, availableParallelism()),
      idleTimeout: 60_000,
    });
    // A signal of its own for each task: hundreds of listeners on one would make Node warn.
    const signal = this.options.signal && AbortSignal.any([this.options.signal]);
    return this.pool.run(candidates, { signal }) as Promise<Fit>;
  }
}

export async function withLayouts<T>(
  options: LayoutOptions,
  work: (layouts: Layouts) => Promise<T>,
): Promise<T> {
  const layouts = new Layouts(options);
  try {
    return await work(layouts);
  } finally {
    await layouts.close();
  }
}
