import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { temporarySibling } from '../io/atomic.js';
import { contentHash } from '../io/cache.js';
import { builtModule, cacheFolder } from '../io/paths.js';

/** Changes whenever the code that fills the cache does. */
export function codeStamp(part: string): string {
  const folder = builtModule(part);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.js'),
  );
  return contentHash(...files.sort().map((name) => readFileSync(path.join(folder, name))));
}

/** One slot for each source file, so that the cache does not grow with every edit. */
export class FileCache {
  private readonly folder = path.join(cacheFolder(), 'rtl');

  private hasFolder = false;

  constructor(private readonly isEnabled: boolean) {}

  /** An entry is a line with its key and length, then JSON. */
  read(slot: string, key: string): Buffer | undefined {
    if (!this.isEnabled) return undefined;
    try {
      const bytes = readFileSync(path.join(this.folder, slot));
      const end = bytes.indexOf('\n');
      const json = bytes.subarray(end + 1);
      // A damaged entry is a miss.
      return bytes.toString('latin1', 0, end) === `${key} ${json.length}` && !json.includes(0)
        ? json
        : undefined;
    } catch {
      return undefined;
    }
  }

  write(slot: string, key: string, json: string): void {
    if (!this.isEnabled) return;
    const temporary = temporarySibling(path.join(this.folder, slot));
    try {
      if (!this.hasFolder) mkdirSync(this.folder, { recursive: true });
      this.hasFolder = true;
      writeFileSync(temporary, `${key} ${Buffer.byteLength(json)}\n${json}`);
      renameSync(temporary, path.join(this.folder, slot));
    } catch {
      // A cache that cannot be written only costs time.
    }
  }

  readJson<T>(slot: string, key: string): T | undefined {
    const json = this.read(slot, key);
    return json && (JSON.parse(json.toString()) as T);
  }

  writeJson(slot: string, key: string, value: unknown): void {
    if (this.isEnabled) this.write(slot, key, JSON.stringify(value));
  }
}
