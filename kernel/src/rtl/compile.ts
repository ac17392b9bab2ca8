/** Takes preprocessed files through parsing and elaboration, and keeps both results in the cache. */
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
import type { PreparedFile } from './sources/source-set.js';
import type { SyntaxFile } from './syntax/tree.js';

const MAX_BLOCKING_MS = 50;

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
  const [syntaxStamp, stamp] = [codeStamp('rtl/syntax'), codeStamp('rtl')];
  const hashes = new Map<Source, string>();
  const hashOf = (source: Source): string => {
    if (!hashes.has(source)) hashes.set(source, contentHash(source.path, source.text));
    return hashes.get(source)!;
  };
  const lookups = files.map((prepared) => {
    const slot = contentHash(path.resolve(context.cwd, prepared.source.path));
    const key = contentHash(syntaxStamp, prepared.output.text);
    return { prepared, slot, key, json: cache.read(`${slot}.syntax`, key) };
  });
  const misses = lookups.filter(({ json }) => json === undefined);
  if (misses.length > 0) {
    const { parseInWorkers } = await import('./syntax/pool.js');
    const texts = misses.map(({ prepared }) => prepared.output.text);
    await parseInWorkers(texts, context, (index, json) => {
      const miss = Object.assign(misses[index]!, { json });
      cache.write(`${miss.slot}.syntax`, miss.key, json);
    });
  }
  const pace = pacer(context.signal);
  const entries: Entry[] = [];
  for (const { prepared, slot, key, json } of lookups) {
    await pace();
    let tree: SyntaxFile | undefined;
    const syntax = (): SyntaxFile => (tree ??= JSON.parse(json!.toString()) as SyntaxFile);
    const outline = cache.remember<Outline>(`${slot}.outline`, stamp + key, () =>
      outlineOf(syntax(), prepared.output.text),
    );
    const contentKey = contentHash(
      stamp,
      key,
      ...[prepared.source, ...prepared.included].map(hashOf),
    );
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
  const shared = contentHash(JSON.stringify([[...library.interfaces], [...library.flopModules]]));
  const pace = pacer(context.signal);
  const results: FileUnits[] = [];
  for (const entry of entries) {
    await pace();
    context.progress({ label: 'Elaborating', done: results.length, total: entries.length });
    const key = contentHash(
      shared,
      ...[...library.dependenciesOf(entry)].map((each) => (each as Entry).contentKey),
    );
    results.push(cache.remember(`${entry.slot}.units`, key, () => library.elaborate(entry)));
  }
  return results;
}
