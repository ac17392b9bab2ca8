import { open, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { STORE_VERSION } from '../../../../schemas/store.js';
import { contentHash } from '../../io/cache.js';
import type { Context } from '../../io/context.js';
import { asUserError, UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { count } from '../../io/words.js';
import { canonicalOptions, type ReadOptions } from '../read-options.js';
import { detectReader, readers } from '../readers/registry.js';
import { readHead, type SourceFile } from '../readers/source.js';
import { isStore } from './layout.js';

const SAMPLE_BYTES = 16 * 1024;
const SAMPLES = 4;
const naturalOrder = new Intl.Collator('en', { numeric: true });

/** One file to convert. Plain data, so that it can be handed to a worker or another machine. */
export interface PlannedPart {
  /** Changes whenever the file, its reader or the options do. */
  id: string;
  part: number;
  file: SourceFile;
  bytes: number;
  format: string;
  options: ReadOptions;
}

/** What a store of some inputs consists of. The same files give the same plan on any machine. */
export interface Plan {
  parts: PlannedPart[];
  diagnostics: Diagnostic[];
}

/** Size, modification time and a few blocks: hashing a whole trace would cost as much as reading it. */
async function fingerprint(absolute: string): Promise<{ bytes: number; hash: string }> {
  const handle = await open(absolute);
  try {
    const { size, mtimeMs } = await handle.stat();
    const sample = Buffer.alloc(SAMPLES * SAMPLE_BYTES);
    const step = Math.max(0, size - SAMPLE_BYTES) / (SAMPLES - 1);
    for (let index = 0; index < SAMPLES; index++) {
      await handle.read(sample, index * SAMPLE_BYTES, SAMPLE_BYTES, Math.round(index * step));
    }
    return { bytes: size, hash: contentHash(`${size} ${mtimeMs}`, sample) };
  } finally {
    await handle.close();
  }
}

/** Every file below `folder` in natural order, apart from hidden ones and stores. */
async function filesBelow(folder: string, seen: Set<string>): Promise<string[]> {
  const real = await realpath(folder);
  if (seen.has(real) || (await isStore(folder))) return [];
  seen.add(real);
  const files: string[] = [];
  for (const name of (await readdir(folder)).sort(naturalOrder.compare)) {
    if (name.startsWith('.') || name === 'node_modules') continue;
    const entry = path.join(folder, name);
    const found = await stat(entry).catch(() => undefined);
    if (found?.isDirectory()) files.push(...(await filesBelow(entry, seen)));
    else if (found?.isFile()) files.push(entry);
  }
  return files;
}

function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (path.relative(common, folder).split(path.sep)[0] === '..') common = path.dirname(common);
    return common;
  });
}

function knownFormats(): string {
  return `pccx reads ${readers.map(({ description }) => description).join('; ')}; each may be packed with gzip or zstd.`;
}

async function findFiles(
  paths: readonly string[],
  cwd: string,
): Promise<{ file: SourceFile; isNamed: boolean }[]> {
  const isNamed = new Map<string, boolean>();
  const roots: string[] = [];
  for (const given of paths) {
    const absolute = path.resolve(cwd, given);
    const found = await stat(absolute).catch((error: Error) => {
      throw Object.assign(error, { path: given });
    });
    if (found.isFile()) isNamed.set(absolute, true);
    else if (!found.isDirectory()) {
      throw new UserError(`${given}: not a regular file. Save the trace to a file first.`);
    } else if (await isStore(absolute)) {
      throw new UserError(
        `${given}: this is a store. Here pccx needs the files that it was made from.`,
      );
    } else {
      for (const file of await filesBelow(absolute, new Set()))
        isNamed.set(file, isNamed.get(file) ?? false);
    }
    roots.push(found.isFile() ? path.dirname(absolute) : absolute);
  }
  const root = commonFolder(roots);
  return [...isNamed].map(([absolute, named]) => ({
    file: { absolute, path: relativePath(cwd, absolute), name: relativePath(root, absolute) },
    isNamed: named,
  }));
}

/** A file that was named must be a trace; in a folder, other files are passed over. */
export async function planStore(
  paths: readonly string[],
  given: ReadOptions,
  context: Context,
): Promise<Plan> {
  const options = canonicalOptions(given);
  const parts: PlannedPart[] = [];
  const diagnostics: Diagnostic[] = [];
  const passedOver: string[] = [];
  for (const { file, isNamed } of await findFiles(paths, context.cwd)) {
    context.signal.throwIfAborted();
    const head = await readHead(file).catch((error: unknown) => {
      const message = asUserError(error)?.message;
      if (isNamed || message === undefined) throw error;
      diagnostics.push({
        severity: 'warning',
        code: 'unreadable',
        file: null,
        line: null,
        message,
      });
    });
    const reader = head && detectReader(head);
    if (reader) {
      const { bytes, hash } = await fingerprint(file.absolute);
      const key = JSON.stringify([
        STORE_VERSION,
        reader.format,
        reader.revision,
        file.name,
        options,
      ]);
      const id = `${String(parts.length).padStart(5, '0')}-${contentHash(hash, key).slice(0, 16)}`;
      parts.push({ id, part: parts.length, file, bytes, format: reader.format, options });
    } else if (!isNamed) passedOver.push(file.name);
    else if (head?.bytes.length === 0) {
      throw new UserError(
        `${file.path}: the file is empty (0 bytes). Check that the run wrote its trace.`,
      );
    } else throw new UserError(`${file.path}: not a trace of a known format. ${knownFormats()}`);
  }
  if (parts.length === 0)
    throw new UserError(`${paths.join(', ')}: holds no trace. ${knownFormats()}`);
  if (passedOver.length > 0) {
    const message = `Passed over ${count(passedOver.length, 'file')} of no known format, such as ${passedOver[0]}.`;
    diagnostics.push({
      severity: 'info',
      code: 'files-passed-over',
      file: null,
      line: null,
      message,
    });
  }
  return { parts, diagnostics };
}
