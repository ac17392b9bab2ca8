import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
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
  private readonly writes: Promise<void>[] = [];
  private made: Promise<unknown> | undefined;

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

  /** The write goes on in the background, on a core that elaboration leaves idle. */
  write(slot: string, key: string, json: string): void {
    if (!this.isEnabled) return;
    const file = path.join(this.folder, slot);
    const temporary = temporarySibling(file);
    this.made ??= mkdir(this.folder, { recursive: true });
    const written = this.made
      .then(() => writeFile(temporary, `${key} ${Buffer.byteLength(json)}\n${json}`))
      .then(() => rename(temporary, file));
    // A cache that cannot be written only costs time.
    this.writes.push(written.catch(() => undefined));
  }

  async flush(): Promise<void> {
    await Promise.all(this.writes.splice(0));
  }

  readJson<T>(slot: string, key: string): T | undefined {
    const json = this.read(slot, key);
    return json && (JSON.parse(json.toString()) as T);
  }

  writeJson(slot: string, key: string, value: unknown): void {
    if (this.isEnabled) this.write(slot, key, JSON.stringify(value));
  }
}
