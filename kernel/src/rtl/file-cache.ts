import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { temporarySibling } from '../io/atomic.js';
import { codeStamp, contentHash } from '../io/cache.js';
import { cacheFolder } from '../io/paths.js';
import type { FileUnits, Outline } from './elaborate/library.js';
import type { Footprint } from './sources/prepared-file.js';

/** All that was worked out for one source file. */
export interface FileResult {
  footprint: Footprint;
  /** The outline holds for this content. */
  contentKey: string;
  outline: Outline;
  /** The units hold while the files that they drew on are unchanged too. */
  dependencyKey: string;
  units: FileUnits;
}

/**
 * One entry for each source file, so that the cache does not grow with every edit. It is read and
 * written synchronously: for hundreds of small files, promises cost more than the disk does.
 */
export class FileCache {
  private readonly folder = path.join(cacheFolder(), 'rtl');
  private readonly stamp = codeStamp('rtl');

  private entryOf(file: string): string {
    return path.join(this.folder, `${contentHash(file)}.json`);
  }

  /** A missing or damaged entry is a miss, and so is one that other code wrote. */
  read(file: string): FileResult | undefined {
    try {
      const text = readFileSync(this.entryOf(file), 'utf8');
      const { stamp, result } = JSON.parse(text) as { stamp: string; result: FileResult };
      return stamp === this.stamp ? result : undefined;
    } catch {
      return undefined;
    }
  }

  write(file: string, result: FileResult): void {
    const entry = this.entryOf(file);
    const temporary = temporarySibling(entry);
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(temporary, JSON.stringify({ stamp: this.stamp, result }));
      renameSync(temporary, entry);
    } catch {
      // A cache that cannot be written only costs time.
      void rm(temporary, { force: true }).catch(() => undefined);
    }
  }
}
