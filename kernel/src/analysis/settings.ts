import path from 'node:path';
import { AnalysisConfig } from '../../../schemas/config/analysis.js';
import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { relativePath } from '../io/paths.js';
import { loadProject } from '../io/project.js';
import { issueText, knownKeys } from '../io/toml.js';
import { isBuiltInModel } from './hardware.js';

type Table = Record<string, unknown>;

/** A number, boolean or list as JSON writes it, `0,1,1` as a list, and anything else as text. */
function parseValue(text: string): unknown {
  for (const json of [text, `[${text}]`]) {
    try {
      return JSON.parse(json.replace(/(?<=\d)_(?=\d)/g, ''));
    } catch {
      continue;
    }
  }
  return text;
}

function withValue(table: Table, [key = '', ...rest]: string[], value: unknown): Table {
  return {
    ...table,
    [key]: rest.length === 0 ? value : withValue((table[key] ?? {}) as Table, rest, value),
  };
}

function applySetting(config: AnalysisConfig, setting: string): AnalysisConfig {
  const [, name, text] = /^\s*([\w.]+)\s*=(.*)$/s.exec(setting) ?? [];
  if (name === undefined || text === undefined) {
    throw new UsageError(
      `--set ${setting}: write it as ANALYZER.KEY=VALUE, such as bottleneck.window_cycles=1024.`,
    );
  }
  const withSetting = (value: unknown): Table => withValue(config, name.split('.'), value);
  const { data, error } = AnalysisConfig.safeParse(withSetting(parseValue(text.trim())), {
    reportInput: true,
  });
  if (data) return data;
  // A name may look like a number, as that of a device 4090 does.
  const asText = AnalysisConfig.safeParse(withSetting(text.trim()));
  if (asText.data) return asText.data;
  const issue = error.issues[0]!;
  if (issue.code !== 'unrecognized_keys')
    throw new UsageError(`--set ${setting}: ${issueText(issue)}`);
  const known = knownKeys(AnalysisConfig, issue.path);
  const unknown = issue.keys[0] ?? '';
  const hint = didYouMean(unknown, known) || ` The keys here are ${known.join(', ')}.`;
  throw new UsageError(`--set ${setting}: unknown key "${unknown}".${hint}`);
}

/** `[analysis]` of the `pccx.toml` nearest to the trace or else the working folder, then `--set`. */
export async function loadSettings(
  paths: readonly string[],
  set: readonly string[],
  cwd: string,
): Promise<AnalysisConfig> {
  const nearTrace = await loadProject(cwd, paths);
  const { root, config } = nearTrace.configFile ? nearTrace : await loadProject(cwd);
  const analysis = { ...config.analysis };
  if (analysis.hardware !== undefined && !isBuiltInModel(analysis.hardware)) {
    analysis.hardware = relativePath(cwd, path.resolve(root, analysis.hardware));
  }
  return set.reduce(applySetting, analysis);
}
