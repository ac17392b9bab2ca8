import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Api } from '../../../../schemas/api.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { relativePath } from '../../io/paths.js';
import type { Project } from '../../io/project.js';
import { readToml } from '../../io/toml.js';
import { requireSource } from '../description-file.js';
import { Findings } from '../findings.js';
import { checkApi } from './check.js';
import { apiFromToml } from './from-toml.js';

export interface CheckedApi {
  /** Null when the file does not fit the schema. */
  api: Api | null;
  diagnostics: Diagnostic[];
}

/** The API file that a project has, relative to `cwd`. */
export function projectApiFile({ root, config }: Project, cwd: string): string | undefined {
  const source = config.api?.source;
  if (source === false) return undefined;
  const file = path.resolve(root, source ?? 'api.toml');
  return source !== undefined || existsSync(file) ? relativePath(cwd, file) : undefined;
}

export async function readApi(file: string, cwd: string): Promise<CheckedApi> {
  requireSource(file, cwd);
  const findings = new Findings();
  const api = apiFromToml(await readToml(relativePath(cwd, file), cwd), findings) ?? null;
  if (api) checkApi(api, findings);
  return { api, diagnostics: findings.sorted() };
}
