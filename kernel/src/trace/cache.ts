import { existsSync } from 'node:fs';
import { lstat, readFile, rm, utimes } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../io/atomic.js';
import { contentHash } from '../io/cache.js';
import { areaNames, diskUsage, ownNamesIn, TRACE_AREA, type Usage } from '../io/cache-folder.js';
import { cacheFolder } from '../io/paths.js';
import { loadProject } from '../io/project.js';
import { parseBytes } from '../io/sizes.js';
import { sumOf } from '../io/totals.js';
import { WRITE_LOCK } from './store/layout.js';

const DEFAULT_LIMIT = 20 * 2 ** 30;
/** A conversion refreshes its lock every few seconds. */
const LOCK_ALIVE_MS = 60_000;
/** Beside the manifest, which knows files by name alone so that a store can be moved. */
const SOURCES_FILE = 'sources.json';
const Sources = z.object({ version: z.literal(1), paths: z.array(z.string()) });

export interface CachedTrace extends Usage {
  id: string;
  /** The files and folders that were opened, as absolute paths. Empty for what an interrupted conversion left. */
  sources: string[];
}

/** The most that converted traces may take. */
export async function cacheLimit(cwd: string): Promise<number> {
  const { PCCX_CACHE_SIZE } = process.env;
  if (PCCX_CACHE_SIZE) return parseBytes(PCCX_CACHE_SIZE, 'PCCX_CACHE_SIZE');
  const size = (await loadProject(cwd)).config.cache?.max_size;
  return size === undefined ? DEFAULT_LIMIT : parseBytes(size, 'pccx.toml: cache.max_size');
}

export function cachedStoreFolder(key: unknown): string {
  return path.join(cacheFolder(), TRACE_AREA, contentHash(JSON.stringify(key)).slice(0, 16));
}

export async function markUsed(folder: string): Promise<void> {
  await utimes(folder, new Date(), new Date()).catch(() => undefined);
}

export async function recordSources(folder: string, paths: string[]): Promise<void> {
  const file = path.join(folder, SOURCES_FILE);
  const sources: z.infer<typeof Sources> = { version: 1, paths };
  // A read-only cache still serves the trace.
  if (!existsSync(file))
    await writeAtomically(file, JSON.stringify(sources)).catch(() => undefined);
}

async function sourcesOf(folder: string): Promise<string[]> {
  try {
    return Sources.parse(JSON.parse(await readFile(path.join(folder, SOURCES_FILE), 'utf8'))).paths;
  } catch {
    return [];
  }
}

async function modifiedAt(entry: string): Promise<number> {
  return (await lstat(entry).catch(() => undefined))?.mtimeMs ?? 0;
}

/** Most recently used first. */
export async function cachedTraces(): Promise<CachedTrace[]> {
  const area = path.join(cacheFolder(), TRACE_AREA);
  const entries = await Promise.all(
    (await ownNamesIn(area)).map(async (id) => {
      const folder = path.join(area, id);
      const sources = await sourcesOf(folder);
      return {
        usedAt: await modifiedAt(folder),
        trace: { id, sources, ...(await diskUsage(folder)) },
      };
    }),
  );
  return entries.sort((left, right) => right.usedAt - left.usedAt).map(({ trace }) => trace);
}

/** Puts the ids of the traces that were made from a path in its place. An area's name stays. */
export async function sourcesToIds(entries: readonly string[], cwd: string): Promise<string[]> {
  const areas = await areaNames();
  const traces = await cachedTraces();
  return entries.flatMap((entry) => {
    const made = traces.filter(({ sources }) => sources.includes(path.resolve(cwd, entry)));
    return made.length === 0 || areas.includes(entry) ? [entry] : made.map(({ id }) => id);
  });
}

/** Evicts the traces used longest ago, sparing `keep` and those being converted. */
export async function trimCache(limit: number, keep: string): Promise<void> {
  const traces = await cachedTraces();
  let total = sumOf(traces, ({ bytes }) => bytes);
  for (const { id, bytes } of traces.reverse()) {
    if (total <= limit) return;
    const folder = path.join(cacheFolder(), TRACE_AREA, id);
    const lockedAt = await modifiedAt(path.join(folder, `${WRITE_LOCK}.lock`));
    if (folder === keep || Date.now() - lockedAt < LOCK_ALIVE_MS) continue;
    await rm(folder, { recursive: true, force: true });
    total -= bytes;
  }
}
