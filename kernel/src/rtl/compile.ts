/** Takes files through parsing and elaboration, and keeps both results in the cache. */
import { once } from 'node:events';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { contentHash } from '../io/cache.js';
import type { Context } from '../io/context.js';
import {
  type FileUnits,
  Library,
  type LibraryFile,
  type Outline,
  outlineOf,
} from './elaborate/library.js';
import { codeStamp, FileCache } from './file-cache.js';
import type { Source } from './preprocess/source-map.js';
import type { PreparedFile } from './sources/prepared-file.js';
import type { SourceSet } from './sources/source-set.js';
import { ParserPool } from './syntax/pool.js';
import type { SyntaxFile } from './syntax/tree.js';

const MAX_BLOCKING_MS = 20;

interface Entry {
  prepared: PreparedFile;
  slot: string;
  /** Of the preprocessed text. */
  syntaxKey: string;
  /** Covers its comments and includes too, which the syntax tree does not depend on. */
  contentKey: string;
  json: string | Buffer | undefined;
  /** The last result for this content. It holds while the files that it used are unchanged. */
  earlier?: { dependencyKey: string; units: FileUnits };
}

class Compilation {
  private readonly entries: Entry[] = [];
  private readonly stamps = { syntax: codeStamp('rtl/syntax'), all: codeStamp('rtl') };
  private lastTurn = performance.now();

  constructor(
    private readonly cache: FileCache,
    private readonly context: Context,
  ) {}

  /** Lets a long loop on this thread notice a stop, and others have their turn. */
  private async pace(): Promise<void> {
    if (performance.now() - this.lastTurn > MAX_BLOCKING_MS) {
      await setImmediate();
      this.lastTurn = performance.now();
    }
    this.context.signal.throwIfAborted();
  }

  private slotOf(source: Source): string {
    return contentHash(path.resolve(this.context.cwd, source.path));
  }

  private enter(prepared: PreparedFile): Entry {
    const slot = this.slotOf(prepared.source);
    const syntaxKey = this.stamps.syntax + prepared.footprint.textKey;
    const contentKey = this.stamps.all + prepared.contentKey;
    return {
      prepared,
      slot,
      syntaxKey,
      contentKey,
      json: this.cache.read(`${slot}.syntax`, syntaxKey),
    };
  }

  /** The workers parse what has changed while this thread reads on and loads the cache. */
  async parse(sources: SourceSet, pool: ParserPool): Promise<void> {
    const { cache, context, entries, stamps } = this;
    const pending: Promise<void>[] = [];
    let done = 0;
    const parse = async (entry: Entry): Promise<void> => {
      entry.json = await pool.parse(entry.prepared.output.text);
      cache.write(`${entry.slot}.syntax`, entry.syntaxKey, entry.json);
      context.progress({ label: 'Parsing', done: ++done, total: pending.length });
    };
    const files = sources.prepare({
      read: (source, key) => cache.readJson(`${this.slotOf(source)}.footprint`, stamps.all + key),
      write: (source, key, value) =>
        cache.writeJson(`${this.slotOf(source)}.footprint`, stamps.all + key, value),
    });
    for (const prepared of files) {
      const entry = this.enter(prepared);
      entries.push(entry);
      if (entry.json === undefined) {
        pending.push(parse(entry));
        // A failure is thrown below; after a stop, it is of no interest.
        pending.at(-1)!.catch(() => undefined);
      }
      await this.pace();
    }
    pool.end();
    for (const entry of entries) {
      entry.earlier = cache.readJson(`${entry.slot}.units`, entry.contentKey);
      await this.pace();
    }
    const waiting = new AbortController();
    const stopped = once(context.signal, 'abort', { signal: waiting.signal }).catch(
      () => undefined,
    );
    await Promise.race([Promise.all(pending), stopped]).finally(() => waiting.abort());
    context.signal.throwIfAborted();
  }

  async elaborate(): Promise<FileUnits[]> {
    const { cache, context } = this;
    const files = new Map<LibraryFile, Entry>();
    for (const entry of this.entries) {
      const { prepared, slot, contentKey, json } = entry;
      let tree: SyntaxFile | undefined;
      const syntax = (): SyntaxFile => (tree ??= JSON.parse(json!.toString()) as SyntaxFile);
      let outline = cache.readJson<Outline>(`${slot}.outline`, contentKey);
      if (!outline)
        cache.writeJson(
          `${slot}.outline`,
          contentKey,
          (outline = outlineOf(syntax(), prepared.output.text)),
        );
      files.set({ prepared, outline, syntax }, entry);
      await this.pace();
    }
    const library = new Library([...files.keys()]);
    const shared = contentHash(JSON.stringify([[...library.interfaces], [...library.flopModules]]));
    const results: FileUnits[] = [];
    for (const [file, { slot, contentKey, earlier }] of files) {
      const used = [...library.dependenciesOf(file)].map((each) => files.get(each)!.contentKey);
      const dependencyKey = contentHash(shared, ...used);
      const units =
        earlier?.dependencyKey === dependencyKey ? earlier.units : library.elaborate(file);
      if (units !== earlier?.units)
        cache.writeJson(`${slot}.units`, contentKey, { dependencyKey, units });
      results.push({
        ...units,
        diagnostics: [...file.prepared.footprint.diagnostics, ...units.diagnostics],
      });
      context.progress({ label: 'Elaborating', done: results.length, total: files.size });
      await this.pace();
    }
    return results;
  }
}

export async function compile(
  sources: SourceSet,
  useCache: boolean,
  context: Context,
): Promise<FileUnits[]> {
  const cache = new FileCache(useCache);
  const compilation = new Compilation(cache, context);
  const pool = new ParserPool();
  try {
    await compilation.parse(sources, pool).finally(() => pool.close());
    return await compilation.elaborate();
  } finally {
    await cache.flush();
  }
}
