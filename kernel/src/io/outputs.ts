import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { UsageError } from './errors.js';

/** Throws if writing `output` would replace one of the files that it is made from. */
export async function refuseToReplace(
  output: string,
  inputs: readonly string[],
  cwd: string,
): Promise<void> {
  const [target, ...sources] = await Promise.all(
    [output, ...inputs].map((file) => realpath(path.resolve(cwd, file)).catch(() => undefined)),
  );
  if (target !== undefined && sources.includes(target)) {
    throw new UsageError(`${output}: this is an input too. Give -o another name.`);
  }
}
