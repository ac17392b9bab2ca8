/**
 * Small results as JSON, by key. Entries are read and written synchronously: for hundreds of small
 * files, promises cost more than the disk does.
 */
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rm,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { temporarySibling } from './atomic.js';
import { builtModule, cacheFolder, packageVersion } from './paths.js';

export function contentHash(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

const codeStamps = new Map<string, string>();

/** For cache keys: it changes whenever the code in this folder of `kernel/src` does. */
export function codeStamp(part: string): string {
  if (!codeStamps.has(part)) {
    const folder = builtModule(part);
    const code = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.js'))
      .sort()
      .map((name) => readFileSync(path.join(folder, name)));
    codeStamps.set(part, contentHash(packageVersion(), ...code));
  }
  return codeStamps.get(part)!;
}

const ENTRY_NAME = /^[0-9a-f]{32}\.json$/;
const UNUSED_DAYS = 90;
const sweptFolders = new Set<string>();

/** Once a process, since nothing else would remove what was cached for a deleted checkout. */
function dropUnused(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  const oldest = Date.now() - UNUSED_DAYS * 86_400_000;
  for (const name of readdirSync(folder).filter((each) => ENTRY_NAME.test(each))) {
    const entry = path.join(folder, name);
    const found = statSync(entry, { throwIfNoEntry: false });
    if (found && Math.max(found.atimeMs, found.mtimeMs) < oldest) rmSync(entry, { force: true });
  }
}

function entryPath(area: string, key: string): string {
  return path.join(cacheFolder(), area, `${key}.json`);
}

/** A missing or damaged entry is a miss. */
export function readCache<T>(area: string, key: string): T | undefined {
  try {
    return JSON.parse(readFileSync(entryPath(area, key), 'utf8')) as T;
  } catch {
    return undefined;
  }
}

export function writeCache(area: string, key: string, value: unknown): void {
  const entry = entryPath(area, key);
  const temporary = temporarySibling(entry);
  try {
    mkdirSync(path.dirname(entry), { recursive: true });
    writeFileSync(temporary, JSON.stringify(value));
    renameSync(temporary, entry);
    dropUnused(path.dirname(entry));
  } catch {
    // A cache that cannot be written only costs time.
    rm(temporary, { force: true }, () => undefined);
  }
}

/** Two processes may compute one entry at once; both write the same value, atomically. */
export async function cached<T>(area: string, key: string, compute: () => Promise<T>): Promise<T> {
  const hit = readCache<T>(area, key);
  if (hit !== undefined) return hit;
  const value = await compute();
  writeCache(area, key, value);
  return value;
}
