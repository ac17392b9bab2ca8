import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from './atomic.js';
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

function entryPath(area: string, key: string): string {
  return path.join(cacheFolder(), area, `${key}.json`);
}

/** A missing or damaged entry is a miss. */
export async function readCache<T>(area: string, key: string): Promise<T | undefined> {
  try {
    return JSON.parse(await readFile(entryPath(area, key), 'utf8')) as T;
  } catch {
    return undefined;
  }
}

/** A cache that cannot be written only costs time, so failures are dropped. */
export async function writeCache(area: string, key: string, value: unknown): Promise<void> {
  await writeAtomically(entryPath(area, key), JSON.stringify(value)).catch(() => undefined);
}

/** Two processes may compute one entry at once; both write the same value, atomically. */
export async function cached<T>(area: string, key: string, compute: () => Promise<T>): Promise<T> {
  const hit = await readCache<T>(area, key);
  if (hit !== undefined) return hit;
  const value = await compute();
  await writeCache(area, key, value);
  return value;
}
