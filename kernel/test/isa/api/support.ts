import { parseToml } from '../../../src/io/toml.js';
import { checkApi } from '../../../src/isa/api/check.js';
import { apiFromToml } from '../../../src/isa/api/from-toml.js';
import { Diagnostics } from '../../../src/isa/diagnostics.js';

export function checkApiToml(text: string) {
  const diagnostics = new Diagnostics();
  const api = apiFromToml(parseToml(text, 'api.toml'), diagnostics);
  if (api) checkApi(api, diagnostics);
  return { api: api!, diagnostics: diagnostics.sorted() };
}
