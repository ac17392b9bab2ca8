import { codeStamp, contentHash, readCache, writeCache } from '../io/cache.js';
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

const AREA = 'rtl';

interface Entry {
  stamp: string;
  result: FileResult;
}

/** One entry for each source file, so that the cache does not grow with every edit. */
export class FileCache {
  private readonly stamp = codeStamp('rtl');

  /** An entry that other code wrote is a miss. */
  read(file: string): FileResult | undefined {
    const entry = readCache<Entry>(AREA, contentHash(file));
    return entry?.stamp === this.stamp ? entry.result : undefined;
  }

  write(file: string, result: FileResult): void {
    writeCache(AREA, contentHash(file), { stamp: this.stamp, result } satisfies Entry);
  }
}
