import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { Tinypool } from 'tinypool';
import { cached, contentHash } from '../../../io/cache.js';
import { builtModule, packageVersion } from '../../../io/paths.js';
import type { Graph } from '../model/graph.js';
import type { Fit, FittedFigure } from './fit.js';

const MAX_WORKERS = 4;

let codeVersion: string | undefined;

/** Part of every cache key, so that a change to the layout code redraws everything. */
function layoutCodeVersion(): string {
  return (codeVersion ??= contentHash(
    packageVersion(),
    ...['layout', 'model'].flatMap((part) => {
      const folder = builtModule(`render/figures/${part}`);
      const files = readdirSync(folder).filter((file) => file.endsWith('.js'));
      return files.sort().map((file) => readFileSync(path.join(folder, file)));
    }),
  ));
}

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
      : await cached('layouts', contentHash(layoutCodeVersion(), JSON.stringify(candidates)), () =>
          this.compute(candidates),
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
