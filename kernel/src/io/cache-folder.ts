/** Lists and clears the cache, whichever part of pccx filled it. */
import { lstat, readdir, rm, rmdir } from 'node:fs/promises';
import path from 'node:path';
import { SCRATCH_PREFIX } from './atomic.js';
import { UsageError } from './errors.js';
import { didYouMean } from './nearest.js';
import { cacheFolder } from './paths.js';
import { sumOf } from './totals.js';
import { compareText } from './words.js';

export const TRACE_AREA = 'traces';

export interface Usage {
  files: number;
  bytes: number;
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** pccx names what it caches by a hash. PCCX_CACHE_DIR may point at a folder that holds more. */
function isOwn(name: string): boolean {
  return /^(\d+-)?[0-9a-f]{16,}(\.|-|$)/.test(name) || name.startsWith(SCRATCH_PREFIX);
}

export async function ownNamesIn(folder: string): Promise<string[]> {
  return (await namesIn(folder)).filter(isOwn);
}

/** Files may vanish during the walk, as another process evicts them. */
export async function diskUsage(entry: string): Promise<Usage> {
  const found = await lstat(entry).catch(() => undefined);
  if (!found?.isDirectory()) return { files: found ? 1 : 0, bytes: found?.size ?? 0 };
  const inner = await Promise.all(
    (await namesIn(entry)).map((name) => diskUsage(path.join(entry, name))),
  );
  return { files: sumOf(inner, ({ files }) => files), bytes: sumOf(inner, ({ bytes }) => bytes) };
}

/** The cache's sub-folders, each of which one part of pccx fills. */
export async function areaNames(): Promise<string[]> {
  const entries = await readdir(cacheFolder(), { withFileTypes: true }).catch(() => []);
  const areas = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  return areas.sort(compareText);
}

export async function cacheAreas(): Promise<(Usage & { area: string })[]> {
  const areas = await areaNames();
  return Promise.all(
    areas.map(async (area) => ({ area, ...(await diskUsage(path.join(cacheFolder(), area))) })),
  );
}

/** Removes areas, or traces by id; all, when none is named. `kept` lists what is not pccx's. */
export async function clearCache(entries: readonly string[]): Promise<Usage & { kept: string[] }> {
  const root = cacheFolder();
  const areas = await areaNames();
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
