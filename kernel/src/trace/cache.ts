import { lstat, readdir, rm, rmdir, utimes } from 'node:fs/promises';
import path from 'node:path';
import { contentHash } from '../io/cache.js';
import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { cacheFolder } from '../io/paths.js';
import { loadProject } from '../io/project.js';
import { parseBytes } from '../io/sizes.js';
import { sumOf } from '../io/totals.js';
import { compareText } from '../io/words.js';
import { readStoreManifest, SCRATCH_PREFIX } from './store/layout.js';

const TRACE_AREA = 'traces';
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

/** pccx names what it caches by a hash. PCCX_CACHE_DIR may point at a folder that holds more. */
function isOwn(name: string): boolean {
  return /^(\d+-)?[0-9a-f]{16,}(\.|-|$)/.test(name) || name.startsWith(SCRATCH_PREFIX);
}

async function ownNamesIn(folder: string): Promise<string[]> {
  return (await namesIn(folder)).filter(isOwn);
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
  let total = sumOf(traces, ({ bytes }) => bytes);
  for (const { id, bytes } of traces.reverse()) {
    if (total <= limit) return;
    const folder = path.join(cacheFolder(), TRACE_AREA, id);
    const lockedAt = await modifiedAt(path.join(folder, `${SCRATCH_PREFIX}write.lock`));
    if (folder === keep || Date.now() - lockedAt < LOCK_ALIVE_MS) continue;
    await rm(folder, { recursive: true, force: true });
    total -= bytes;
  }
}

/** Removes areas, or traces by id; all, when none is named. `kept` lists what is not pccx's. */
export async function clearCache(entries: readonly string[]): Promise<Usage & { kept: string[] }> {
  const root = cacheFolder();
  const areas = (await cacheAreas()).map(({ area }) => area);
  const traces = await ownNamesIn(path.join(root, TRACE_AREA));
  const unknown = entries.find((entry) => ![TRACE_AREA, ...areas, ...traces].includes(entry));
  if (unknown !== undefined) {
    throw new UsageError(
      `The cache has no "${unknown}".${didYouMean(unknown, [...areas, ...traces]) || ' "pccx cache" lists what it has.'}`,
    );
  }
  const result = { files: 0, bytes: 0, kept: [] as string[] };
  for (const area of areas) {
    const isWanted = entries.length === 0 || entries.includes(area);
    const names = await namesIn(path.join(root, area));
    for (const name of names.filter(
      (each) => isOwn(each) && (isWanted || entries.includes(each)),
    )) {
      const { files, bytes } = await diskUsage(path.join(root, area, name));
      await rm(path.join(root, area, name), { recursive: true, force: true });
      result.files += files;
      result.bytes += bytes;
    }
    if (isWanted && !names.every(isOwn)) result.kept.push(area);
    else if (isWanted && names.length > 0)
      await rmdir(path.join(root, area)).catch(() => undefined);
  }
  return result;
}
