import { existsSync } from 'node:fs';
import path from 'node:path';
import { Config, CONFIG_VERSION } from '../../../schemas/config/config.js';
import { relativePath } from './paths.js';
import { readToml, validateVersionedToml } from './toml.js';

export const CONFIG_FILE = 'pccx.toml';

export interface Project {
  /** Absolute: the folder of `pccx.toml`, or the working folder when there is none. */
  root: string;
  /** Absolute, or null when there is no `pccx.toml`. */
  configFile: string | null;
  config: Config;
}

/** The top of the git repository that holds an absolute path. */
export function repositoryOf(start: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, '.git'))) return folder;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** The search ends at the root of a repository, so that a checkout never picks up a stranger's file. */
function findConfig(start: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    const file = path.join(folder, CONFIG_FILE);
    if (existsSync(file)) return file;
    if (existsSync(path.join(folder, '.git')) || folder === path.dirname(folder)) return undefined;
  }
}

/** Reads the `pccx.toml` nearest to the first input or, without inputs, to the working folder. */
export async function loadProject(cwd: string, inputs: readonly string[] = []): Promise<Project> {
  const configFile = findConfig(path.resolve(cwd, inputs[0] ?? '.'));
  if (!configFile) return { root: cwd, configFile: null, config: {} };
  const document = await readToml(relativePath(cwd, configFile), cwd);
  return {
    root: path.dirname(configFile),
    configFile,
    config: validateVersionedToml(document, Config, CONFIG_VERSION),
  };
}
