/** Takes preprocessed files through parsing and elaboration, and keeps both results in the cache. */
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Tinypool } from 'tinypool';
import { temporarySibling } from '../io/atomic.js';
import { contentHash } from '../io/cache.js';
import type { Context } from '../io/context.js';
import { builtModule, cacheFolder } from '../io/paths.js';
import {
  type FileUnits,
  Library,
  type LibraryFile,
  type Outline,
  outlineOf,
} from './elaborate/library.js';
import type { Source } from './preprocess/source-map.js';
import type { PreparedFile } from './sources/source-set.js';
import type { SyntaxFile } from './syntax/tree.js';

const MAX_WORKERS = 6;
/** A worker takes a third of a second to start, so each must have enough to do. */
const CHARACTERS_PER_WORKER = 600_000;
const MAX_BLOCKING_MS = 50;

/** Changes whenever the code that fills the cache does. */
function buildStamp(): string {
  const folder = builtModule('rtl');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.js'),
  );
  return contentHash(
    ...files.sort().map((name) => `${name} ${statSync(path.join(folder, name)).mtimeMs}`),
  );
}

/** One slot for each source file, so that the cache does not grow with every edit. */
class FileCache {
  private readonly folder = path.join(cacheFolder(), 'rtl');

  constructor(private readonly isEnabled: boolean) {}

  /** The first line of an entry is the key of the content that it was made from. */
  read(slot: string, key: string): string | undefined {
    if (!this.isEnabled) return undefined;
    try {
      const text = readFileSync(path.join(this.folder, slot), 'utf8');
      return text.startsWith(`${key}\n`) && text.endsWith('\n')
        ? text.slice(key.length)
        : undefined;
    } catch {
      return undefined;
    }
  }

  readJson<T>(slot: string, key: string): T | undefined {
    try {
      return JSON.parse(this.read(slot, key) ?? '') as T;
    } catch {
      return undefined;
    }
  }

  write(slot: string, key: string, json: string): void {
    if (!this.isEnabled) return;
    const temporary = temporarySibling(path.join(this.folder, slot));
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(temporary, `${key}\n${json}\n`);
      renameSync(temporary, path.join(this.folder, slot));
    } catch {
      // A cache that cannot be written only costs time.
    }
  }
}

/** Lets a long loop on the main thread notice a stop, and others have their turn. */
export function pacer(signal: AbortSignal): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last > MAX_BLOCKING_MS) {
      await setImmediate();
      last = performance.now();
    }
    signal.throwIfAborted();
  };
}

/** Gives each text's syntax tree as JSON, which crosses threads faster than objects do. */
async function parseInWorkers(texts: string[], context: Context): Promise<string[]> {
  if (texts.length === 0) return [];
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
    const parse = async (text: string): Promise<string> => {
      const json = (await pool.run(text)) as string;
      context.progress({ label: 'Parsing', done: ++done, total: texts.length });
      return json;
    };
    return await Promise.race([Promise.all(texts.map(parse)), stopped]);
  } finally {
    context.signal.removeEventListener('abort', stop);
    await pool.destroy();
  }
}

interface Entry extends LibraryFile {
  slot: string;
  /** Covers its comments and includes too, which the syntax tree does not depend on. */
  contentKey: string;
}

async function loadSyntax(
  files: readonly PreparedFile[],
  cache: FileCache,
  context: Context,
): Promise<Entry[]> {
  const stamp = buildStamp();
  const hashes = new Map<Source, string>();
  const hashOf = (source: Source): string => {
    if (!hashes.has(source)) hashes.set(source, contentHash(source.path, source.text));
    return hashes.get(source)!;
  };
  const lookups = files.map((prepared) => {
    const slot = contentHash(context.cwd, prepared.source.path);
    const key = contentHash(stamp, prepared.output.text);
    const outline = cache.readJson<Outline>(`${slot}.outline`, key);
    return { prepared, slot, key, outline, json: outline && cache.read(`${slot}.syntax`, key) };
  });
  const misses = lookups.filter(({ json }) => json === undefined);
  const parsed = await parseInWorkers(
    misses.map(({ prepared }) => prepared.output.text),
    context,
  );
  misses.forEach((miss, index) => Object.assign(miss, { json: parsed[index], outline: undefined }));
  const pace = pacer(context.signal);
  const entries: Entry[] = [];
  for (const { prepared, slot, key, json, outline: known } of lookups) {
    await pace();
    let tree: SyntaxFile | undefined;
    const syntax = (): SyntaxFile => (tree ??= JSON.parse(json!) as SyntaxFile);
    const outline = known ?? outlineOf(syntax(), prepared.output.text);
    if (!known) {
      cache.write(`${slot}.syntax`, key, json!);
      cache.write(`${slot}.outline`, key, JSON.stringify(outline));
    }
    const contentKey = contentHash(key, ...[prepared.source, ...prepared.included].map(hashOf));
    entries.push({ prepared, outline, syntax, slot, contentKey });
  }
  return entries;
}

export async function compile(
  files: readonly PreparedFile[],
  useCache: boolean,
  context: Context,
): Promise<FileUnits[]> {
  const cache = new FileCache(useCache);
  const entries = await loadSyntax(files, cache, context);
  const library = new Library(entries);
  const shared = JSON.stringify([[...library.interfaces], [...library.flopModules]]);
  const pace = pacer(context.signal);
  const results: FileUnits[] = [];
  for (const entry of entries) {
    await pace();
    context.progress({ label: 'Elaborating', done: results.length, total: entries.length });
    const key = contentHash(
      shared,
      ...[...library.dependenciesOf(entry)].map((each) => (each as Entry).contentKey),
    );
    let units = cache.readJson<FileUnits>(`${entry.slot}.units`, key);
    if (!units) {
      units = library.elaborate(entry);
      if (useCache) cache.write(`${entry.slot}.units`, key, JSON.stringify(units));
    }
    results.push(units);
  }
  return results;
}
