import { lstat, rm, utimes } from 'node:fs/promises';
import path from 'node:path';
import { contentHash } from '../io/cache.js';
import { diskUsage, ownNamesIn, TRACE_AREA, type Usage } from '../io/cache-folder.js';
import { cacheFolder } from '../io/paths.js';
import { loadProject } from '../io/project.js';
import { parseBytes } from '../io/sizes.js';
import { sumOf } from '../io/totals.js';
import { readStoreManifest, WRITE_LOCK } from './store/layout.js';

const DEFAULT_LIMIT = 20 * 2 ** 30;
/** A conversion refreshes its lock every few seconds. */
const LOCK_ALIVE_MS = 60_000;

export interface CachedTrace extends Usage {
  id: string;
  /** Empty for what an interrupted conversion left. */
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

async function modifiedAt(entry: string): Promise<number> {
  return (await lstat(entry).catch(() => undefined))?.mtimeMs ?? 0;
}

/** Most recently used first. */
export async function cachedTraces(): Promise<CachedTrace[]> {
  const area = path.join(cacheFolder(), TRACE_AREA);
  const entries = await Promise.all(
    (await ownNamesIn(area)).map(async (id) => {
      const folder = path.join(area, id);
      const manifest = await readStoreManifest({ folder, shown: id }).catch(() => undefined);
      const sources = manifest?.parts.map(({ source }) => source) ?? [];
      return {
        usedAt: await modifiedAt(folder),
        trace: { id, sources, ...(await diskUsage(folder)) },
      };
    }),
  );
  return entries.sort((left, right) => right.usedAt - left.usedAt).map(({ trace }) => trace);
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
