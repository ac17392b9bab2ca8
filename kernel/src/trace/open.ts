import { access, constants, mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { contentHash } from '../io/cache.js';
import type { Context } from '../io/context.js';
import { UsageError } from '../io/errors.js';
import { cacheFolder, relativePath } from '../io/paths.js';
import { formatBytes } from '../io/sizes.js';
import { shellQuote } from '../io/words.js';
import { cachedStoreFolder, cacheLimit, markUsed, recordSources, trimCache } from './cache.js';
import { openDatabase } from './database/duckdb.js';
import { canonicalOptions, readFlags, type ReadOptions } from './read-options.js';
import { type BuildOptions, buildStore } from './store/build.js';
import { BrokenStoreError, isStore, readStore, type Store } from './store/layout.js';
import { type Plan, planStore } from './store/plan.js';
import { attachStore, Trace, type TraceState } from './trace.js';

export interface OpenOptions extends ReadOptions {
  /** Convert into a temporary folder, which `close` removes. */
  noCache?: boolean;
}

async function cachedStore(paths: readonly string[], plan: Plan, context: Context): Promise<Store> {
  const { id, options } = plan.parts[0]!;
  const inputs = paths.map((given) => path.resolve(context.cwd, given));
  // A folder keeps its store, so that only the files that changed are converted again. Each
  // version of a single file has its own, so that a notebook can hold the old one open.
  const folder = cachedStoreFolder([inputs, options, plan.parts.length === 1 ? id : null]);
  const location = { folder, shown: folder };
  const found = await readStore(location).catch((error: unknown) => {
    if (!(error instanceof BrokenStoreError)) throw error;
  });
  const ids = ({ parts }: Store | Plan): string => parts.map((part) => part.id).join();
  await markUsed(folder);
  if (found && ids(found) === ids(plan)) {
    await recordSources(folder, inputs);
    return found;
  }

  const bytes = await cacheLimit(context.cwd);
  const words = [...paths, ...readFlags(options)].map(shellQuote).join(' ');
  const refusal =
    `${paths.join(', ')}: too big for the cache, whose limit is ${formatBytes(bytes)}. ` +
    `Convert it to a folder of your choice, and give that in its place:\n  pccx trace convert ${words} -o STORE`;
  await buildStore(location, plan, { allowance: { bytes, refusal } }, context);
  await recordSources(folder, inputs);
  await trimCache(bytes, folder);
  return readStore(location);
}

/** Overlapping events are counted within each file, so this is all that tells of two runs given as one. */
function simultaneousParts({ parts }: Store): Diagnostic[] {
  const timed = parts
    .flatMap(({ npu, extent, source }) =>
      npu && extent ? [{ source, start: BigInt(extent.start), stop: BigInt(extent.stop) }] : [],
    )
    .sort((left, right) => Number(left.start - right.start));
  const later = timed.findIndex(({ start }, index) => index > 0 && start < timed[index - 1]!.stop);
  if (later < 0) return [];
  const message =
    `${timed[later - 1]!.source} and ${timed[later]!.source} cover the same cycles and are read as one run. ` +
    'A core that is in both counts twice, so shares can pass 100%. For two runs, use "pccx compare".';
  return [{ severity: 'info', code: 'simultaneous-parts', file: null, line: null, message }];
}

/** Diagnostics are stored under a file's name; the user knows it by its path. */
function diagnosticsOf(store: Store, plan?: Plan): Diagnostic[] {
  const stored = store.parts.flatMap(({ diagnostics, part }) =>
    diagnostics.map((item) => ({ ...item, file: plan?.parts[part]?.file.path ?? item.file })),
  );
  return [...stored, ...simultaneousParts(store), ...(plan?.diagnostics ?? [])];
}

/** The store itself or, where that is read-only, a folder in the cache. */
async function writableFolderFor({ folder }: Store): Promise<string> {
  try {
    await access(folder, constants.W_OK);
    return folder;
  } catch {
    const fallback = path.join(cacheFolder(), 'read-only-stores', contentHash(folder));
    await mkdir(fallback, { recursive: true }).catch(() => undefined);
    return fallback;
  }
}

async function attach(state: Omit<TraceState, 'writableFolder'>, context: Context): Promise<Trace> {
  const writableFolder = await writableFolderFor(state.store);
  const database = await openDatabase(context, { spillIn: writableFolder });
  const paths = state.paths.map((given) => relativePath(context.cwd, given));
  const trace = new Trace({ ...state, paths, writableFolder }, database, context);
  await attachStore(database, state.store).catch(async (error: unknown) => {
    await trace.close();
    throw error;
  });
  return trace;
}

/** Opens some parts of a store, which need not be whole yet. */
export function openParts(store: Store, context: Context): Promise<Trace> {
  return attach({ store, paths: [store.shown], diagnostics: diagnosticsOf(store) }, context);
}

async function openStore(given: string, options: ReadOptions, context: Context): Promise<Trace> {
  const store = await readStore({ folder: path.resolve(context.cwd, given), shown: given });
  const diagnostics = diagnosticsOf(store);
  const isRaw = store.parts.some(({ tables }) => tables.core_cycles ?? tables.signal_changes);
  if ((options.raw && !isRaw) || options.clock !== undefined || options.buffer) {
    const message =
      'A store is read as it is. Give --raw, --clock and --buffer to "pccx trace convert".';
    diagnostics.push({
      severity: 'warning',
      code: 'option-not-applied',
      file: given,
      line: null,
      message,
    });
  }
  return attach({ store, paths: [given], diagnostics }, context);
}

/** Opens a store, or files and folders of any known format, which are converted once into the cache. */
export async function openTrace(
  paths: readonly string[],
  options: OpenOptions,
  context: Context,
): Promise<Trace> {
  const [first] = paths;
  if (first === undefined)
    throw new UsageError('No trace is given. Give a file, a folder of ranks or a store.');
  if (paths.length === 1 && (await isStore(path.resolve(context.cwd, first)))) {
    return openStore(first, canonicalOptions(options), context);
  }
  const plan = await planStore(paths, options, context);
  if (!options.noCache) {
    const store = await cachedStore(paths, plan, context);
    return attach({ store, paths, diagnostics: diagnosticsOf(store, plan) }, context);
  }
  const folder = await mkdtemp(path.join(tmpdir(), 'pccx-trace-'));
  const onClose = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    await buildStore({ folder, shown: folder }, plan, {}, context);
    const store = await readStore({ folder, shown: folder });
    return await attach(
      { store, paths, diagnostics: diagnosticsOf(store, plan), onClose },
      context,
    );
  } catch (error) {
    await onClose();
    throw error;
  }
}

/** Opens a trace for the time of `work`. */
export async function withTrace<T>(
  paths: readonly string[],
  options: OpenOptions,
  context: Context,
  work: (trace: Trace) => Promise<T>,
): Promise<T> {
  const trace = await openTrace(paths, options, context);
  try {
    return await work(trace);
  } finally {
    await trace.close();
  }
}

/** Converts into `output` and opens the result. Nothing is written anywhere else. */
export async function convertTrace(
  paths: readonly string[],
  output: string,
  options: ReadOptions & Pick<BuildOptions, 'fileRows'>,
  context: Context,
): Promise<Trace> {
  const plan = await planStore(paths, options, context);
  const location = { folder: path.resolve(context.cwd, output), shown: output };
  await buildStore(location, plan, { fileRows: options.fileRows }, context);
  const store = await readStore(location);
  return attach({ store, paths: [output], diagnostics: diagnosticsOf(store, plan) }, context);
}
