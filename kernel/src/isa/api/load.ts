import type { Api } from '../../../../schemas/api.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { relativePath } from '../../io/paths.js';
import { readToml } from '../../io/toml.js';
import { requireSource } from '../description-file.js';
import { Diagnostics } from '../diagnostics.js';
import { checkApi } from './check.js';
import { apiFromToml } from './from-toml.js';

export interface CheckedApi {
  /** Null when the file does not fit the schema. */
  api: Api | null;
  diagnostics: Diagnostic[];
}

export async function readApi(file: string, cwd: string): Promise<CheckedApi> {
  requireSource(file, cwd);
  const diagnostics = new Diagnostics();
  const api = apiFromToml(await readToml(relativePath(cwd, file), cwd), diagnostics) ?? null;
  if (api) checkApi(api, diagnostics);
  return { api, diagnostics: diagnostics.sorted() };
}
