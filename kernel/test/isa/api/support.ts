import { parseToml } from '../../../src/io/toml.js';
import { checkApi } from '../../../src/isa/api/check.js';
import { apiFromToml } from '../../../src/isa/api/from-toml.js';
import { Findings } from '../../../src/isa/findings.js';

export function checkApiToml(text: string) {
  const findings = new Findings();
  const api = apiFromToml(parseToml(text, 'api.toml'), findings);
  if (api) checkApi(api, findings);
  return { api: api!, diagnostics: findings.sorted() };
}
