import { lstat, readdir, rm, utimes } from 'node:fs/promises';
import path from 'node:path';
import { contentHash } from '../io/cache.js';
import { cacheFolder } from '../io/paths.js';
import { loadProject } from '../io/project.js';
import { parseBytes } from '../io/sizes.js';
import { compareText } from '../io/words.js';
import { readStoreManifest, SCRATCH_PREFIX } from './store/layout.js';

export const TRACE_AREA = 'traces';
const DEFAULT_LIMIT = 20 * 2 ** 30;
/** A conversion refreshes its lock every few seconds. */
const LOCK_ALIVE_MS = 60_000;

export interface Usage {
  files: number;
  bytes: number;
}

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

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** Files may vanish during the walk, as another process evicts them. */
export async function diskUsage(entry: string): Promise<Usage> {
  const found = await lstat(entry).catch(() => undefined);
  if (!found?.isDirectory()) return { files: found ? 1 : 0, bytes: found?.size ?? 0 };
  const inner = await Promise.all(
    (await namesIn(entry)).map((name) => diskUsage(path.join(entry, name))),
  );
  return inner.reduce(
    (sum, { files, bytes }) => ({ files: sum.files + files, bytes: sum.bytes + bytes }),
    {
      files: 0,
      bytes: 0,
    },
  );
}

async function modifiedAt(entry: string): Promise<number> {
  return (await lstat(entry).catch(() => undefined))?.mtimeMs ?? 0;
}

/** Most recently used first. */
export async function cachedTraces(): Promise<CachedTrace[]> {
  const area = path.join(cacheFolder(), TRACE_AREA);
  const entries = await Promise.all(
    (await namesIn(area)).map(async (id) => {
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

/** The cache's sub-folders, each of which one part of pccx fills. */
export async function cacheAreas(): Promise<(Usage & { area: string })[]> {
  const entries = await readdir(cacheFolder(), { withFileTypes: true }).catch(() => []);
  const areas = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  return Promise.all(
    areas
      .sort(compareText)
      .map(async (area) => ({ area, ...(await diskUsage(path.join(cacheFolder(), area))) })),
  );
}

/** Evicts the traces used longest ago, sparing `keep` and those being converted. */
export async function trimCache(limit: number, keep: string): Promise<void> {
  const traces = await cachedTraces();
  let total = traces.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const { id, bytes } of traces.reverse()) {
    if (total <= limit) return;
    const folder = path.join(cacheFolder(), TRACE_AREA, id);
    const lockedAt = await modifiedAt(path.join(folder, `${SCRATCH_PREFIX}write.lock`));
    if (folder === keep || Date.now() - lockedAt < LOCK_ALIVE_MS) continue;
    await rm(folder, { recursive: true, force: true });
    total -= bytes;
  }
}
