import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(): string {
  let folder = path.dirname(fileURLToPath(import.meta.url));
  while (!existsSync(path.join(folder, 'package.json'))) folder = path.dirname(folder);
  return folder;
}

/** The checkout, or the installed package. */
export const packageRoot: string = findPackageRoot();

export function packageVersion(): string {
  const manifest = readFileSync(path.join(packageRoot, 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** A built module, for starting a worker or a process: `builtModule('cli/pccx.js')`. */
export function builtModule(relative: string): string {
  return path.join(packageRoot, 'dist/kernel/src', relative);
}

/** A file that ships as it is, from `kernel/assets/`. */
export function assetPath(relative: string): string {
  return path.join(packageRoot, 'kernel/assets', relative);
}

/** Holds only what can be computed again. */
export function cacheFolder(): string {
  const { PCCX_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  return path.resolve(
    PCCX_CACHE_DIR || path.join(XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'pccx'),
  );
}

/** Holds the Python environments, so that clearing or moving the cache costs no download. */
export function dataFolder(): string {
  const { PCCX_DATA_DIR, XDG_DATA_HOME } = process.env;
  return path.resolve(
    PCCX_DATA_DIR || path.join(XDG_DATA_HOME || path.join(homedir(), '.local/share'), 'pccx'),
  );
}

/** Holds what the user has decided, which no repository may supply: consent and the review queue. */
export function stateFolder(): string {
  const { PCCX_STATE_DIR, XDG_STATE_HOME } = process.env;
  return path.resolve(
    PCCX_STATE_DIR || path.join(XDG_STATE_HOME || path.join(homedir(), '.local/state'), 'pccx'),
  );
}

/** The form that paths take in results: relative, with forward slashes. */
export function relativePath(from: string, target: string): string {
  return path.relative(from, path.resolve(from, target)).split(path.sep).join('/') || '.';
}

export function isInside(folder: string, target: string): boolean {
  const relative = path.relative(folder, target);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
