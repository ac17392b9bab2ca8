import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../io/atomic.js';
import { contentHash } from '../../io/cache.js';
import { UserError } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import { count } from '../../io/words.js';

/** Contents by path, with forward slashes. */
export type Files = Map<string, string | Buffer>;

const MANIFEST_FILE = '.pccx-site.json';
const MANIFEST_VERSION = 1;
const PARALLEL_WRITES = 32;

/** A file has two hashes while it is being replaced, so that a cut-off run still knows it. */
const Manifest = z.object({ version: z.int(), files: z.record(z.string(), z.array(z.string())) });

/** The files under a folder, by path from it. */
export function readFiles(folder: string, isWanted: (name: string) => boolean): Files {
  const files: Files = new Map();
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const file = path.join(entry.parentPath, entry.name);
    const name = relativePath(folder, file);
    if (entry.isFile() && isWanted(name)) files.set(name, readFileSync(file));
  }
  return files;
}

function hashOf(content: string | Buffer): string {
  return contentHash(Buffer.isBuffer(content) ? content : Buffer.from(content)).slice(0, 16);
}

/** An output folder in which pccx replaces or removes only what it wrote and nobody has edited since. */
export class OwnedFiles {
  private readonly written: Map<string, string[]>;

  /** `cwd` is for the paths in messages. */
  constructor(
    private readonly folder: string,
    private readonly cwd: string,
  ) {
    this.written = this.readManifest();
  }

  /**
   * Makes `files` the whole of what pccx owns under `prefixes`. Only changed files are written, so
   * Sphinx rebuilds only those; nothing is written if any would replace somebody else's file.
   * @returns How many files were written or removed.
   */
  async replace(prefixes: string[], files: Files): Promise<number> {
    const changed = [...files]
      .map(([name, content]) => ({ name, content, hash: hashOf(content) }))
      .filter(
        ({ name, hash }) =>
          this.written.get(name)?.join() !== hash || !existsSync(this.pathOf(name)),
      );
    this.refuseToClobber(
      changed.filter(({ name, hash }) => !this.isReplaceable(name, hash)).map(({ name }) => name),
    );
    const stale = [...this.written.keys()].filter(
      (name) => !files.has(name) && prefixes.some((prefix) => name.startsWith(prefix)),
    );
    if (changed.length + stale.length === 0) return 0;

    for (const { name, hash } of changed)
      this.written.set(name, [...(this.written.get(name) ?? []), hash]);
    await this.saveManifest();
    // Removing first frees a name that differs from a new one only in case.
    for (const name of stale) this.remove(name);
    for (let start = 0; start < changed.length; start += PARALLEL_WRITES) {
      await Promise.all(
        changed
          .slice(start, start + PARALLEL_WRITES)
          .map(({ name, content }) => writeAtomically(this.pathOf(name), content)),
      );
    }
    for (const { name, hash } of changed) this.written.set(name, [hash]);
    await this.saveManifest();
    return changed.length + stale.length;
  }

  private pathOf(name: string): string {
    return path.join(this.folder, name);
  }

  private isReplaceable(name: string, newHash?: string): boolean {
    const status = lstatSync(this.pathOf(name), { throwIfNoEntry: false });
    if (!status) return true;
    return (
      status.isFile() &&
      [newHash, ...(this.written.get(name) ?? [])].includes(hashOf(readFileSync(this.pathOf(name))))
    );
  }

  private refuseToClobber([first, ...others]: string[]): void {
    if (first === undefined) return;
    const cause = this.written.has(first)
      ? 'has been edited since pccx wrote it'
      : 'was not written by pccx';
    const rest = others.length > 0 ? ` (likewise ${count(others.length, 'other file')})` : '';
    throw new UserError(
      `${relativePath(this.cwd, this.pathOf(first))} ${cause}, and the site needs that name${rest}. Move it away, or choose another folder with -o.`,
    );
  }

  /** A stale file that somebody has edited is theirs now, and stays. */
  private remove(name: string): void {
    if (this.isReplaceable(name)) rmSync(this.pathOf(name), { force: true });
    this.written.delete(name);
    try {
      for (
        let folder = path.posix.dirname(name);
        folder !== '.';
        folder = path.posix.dirname(folder)
      )
        rmdirSync(this.pathOf(folder));
    } catch {
      // The first folder that still holds something ends the clearing.
    }
  }

  private readManifest(): Map<string, string[]> {
    const file = this.pathOf(MANIFEST_FILE);
    if (!existsSync(file)) return new Map();
    const label = relativePath(this.cwd, file);
    let manifest: z.infer<typeof Manifest>;
    try {
      manifest = Manifest.parse(JSON.parse(readFileSync(file, 'utf8')));
    } catch {
      throw new UserError(
        `${label}: this list of the site's files is damaged. Remove the site, or choose another folder with -o.`,
      );
    }
    if (manifest.version > MANIFEST_VERSION)
      throw new UserError(
        `${label}: written by a newer pccx. Upgrade pccx, or choose another folder with -o.`,
      );
    return new Map(
      Object.entries(manifest.files).filter(([name]) => isInside(this.folder, this.pathOf(name))),
    );
  }

  private saveManifest(): Promise<void> {
    const files = Object.fromEntries([...this.written].sort());
    return writeAtomically(
      this.pathOf(MANIFEST_FILE),
      `${JSON.stringify({ version: MANIFEST_VERSION, files })}\n`,
    );
  }
}
