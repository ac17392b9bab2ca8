import { isAbsolute } from 'node:path';
import { isInside, relativePath } from './paths.js';

/** An expected failure. Front ends show its message, which names the cause and the fix, and no stack. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
  readonly exitCode: number = 1;
}

/** A command line that cannot be understood. */
export class UsageError extends UserError {
  override readonly name: string = 'UsageError';
  override readonly exitCode: number = 2;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder. Check the path',
  EACCES: 'permission denied. Check its permissions, or choose another path',
  EPERM: 'permission denied. Check its permissions, or choose another path',
  EROFS: 'the file system is read-only. Choose another path',
  EISDIR: 'this is a folder. Give a file',
  ENOTDIR: 'part of this path is a file, not a folder. Check the path',
  EEXIST: 'a file is in the way. Move it, or choose another path',
  ELOOP: 'its symbolic links form a loop. Mend or remove them',
  ENOSPC: 'the disk is full. Free some space, or choose another path',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another path',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
};

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}

/**
 * The `UserError` behind a failure, or undefined for a fault in pccx itself. It also recognises
 * file-system errors, and user errors that lost their class on the way out of a worker.
 */
export function asUserError(error: unknown): UserError | undefined {
  if (error instanceof UserError) return error;
  const { stack, path } = (error ?? {}) as { stack?: string; path?: string };
  if (stack?.startsWith('UserError')) return new UserError(errorMessage(error));
  if (stack?.startsWith('UsageError')) return new UsageError(errorMessage(error));
  const problem = FILE_PROBLEMS[errorCode(error) ?? ''];
  if (problem) return new UserError(`${path ?? 'Cannot go on'}: ${problem}.`, { cause: error });
  return undefined;
}

/** Has a file-system error of `work` name a path below `cwd` as the user would type it. */
export async function withShortPaths<T>(cwd: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { path } = (error ?? {}) as { path?: unknown };
    if (typeof path === 'string' && isAbsolute(path) && isInside(cwd, path))
      Object.assign(error as Error, { path: relativePath(cwd, path) });
    throw error;
  }
}
