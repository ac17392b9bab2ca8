import { randomBytes } from 'node:crypto';
import { chmod, mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';

/** Begins the name of whatever pccx writes only for a while. */
export const SCRATCH_PREFIX = '.pccx-';

/** A name beside `target`, on the same file system, that no other writer will pick. */
export function temporarySibling(target: string): string {
  return path.join(path.dirname(target), `${SCRATCH_PREFIX}${randomBytes(6).toString('hex')}.tmp`);
}

/**
 * Has `produce` write a temporary file, then renames it over `target`: readers see the old file or
 * the new one, never a part. A symbolic link is written through, and permissions are kept.
 */
export async function produceAtomically<T>(
  target: string,
  produce: (temporary: string) => Promise<T>,
): Promise<T> {
  const destination = await realpath(target).catch(() => target);
  await mkdir(path.dirname(destination), { recursive: true });
  const temporary = temporarySibling(destination);
  try {
    const result = await produce(temporary);
    const previous = await stat(destination).catch(() => undefined);
    if (previous?.isFile()) await chmod(temporary, previous.mode);
    await rename(temporary, destination);
    return result;
  } catch (error) {
    await rm(temporary, { force: true, recursive: true });
    // The user knows the target, not the temporary name.
    if ((error as { path?: string }).path === temporary)
      Object.assign(error as Error, { path: target });
    throw error;
  }
}

export async function writeAtomically(
  target: string,
  data: string | Uint8Array | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  await produceAtomically(target, (temporary) => writeFile(temporary, data));
}
