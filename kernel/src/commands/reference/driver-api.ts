import type { Api } from '../../../../schemas/api.js';
import type { Language } from '../../../../schemas/config/docs.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { View } from '../../../../schemas/view.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { loadProject } from '../../io/project.js';
import { apiToC } from '../../isa/api/emit/c.js';
import { apiToPython } from '../../isa/api/emit/python.js';
import { apiToRust } from '../../isa/api/emit/rust.js';
import { readApi } from '../../isa/api/load.js';
import { projectDescription } from '../../isa/description-file.js';
import { refuseErrors } from '../../isa/diagnostics.js';
import { ApiDocument } from '../../render/api/document.js';
import { documentToMarkdown } from '../../render/manual/to-markdown.js';
import { documentToView } from '../../render/manual/to-view.js';
import { type GeneratedText, generatedText } from './generated.js';

export interface ApiCheckResult {
  schemaVersion: 1;
  file: string;
  /** Null when the file does not fit the schema. */
  functions: number | null;
  diagnostics: Diagnostic[];
}

interface SourceOptions {
  source: string | undefined;
  paths: string[];
}

const EMITTERS = {
  c: apiToC,
  rust: apiToRust,
  python: apiToPython,
  markdown: (api: Api): string => documentToMarkdown(new ApiDocument(api, 'en').whole()),
};

async function apiFile({ source, paths }: SourceOptions, { cwd }: Context): Promise<string> {
  const file = source ?? projectDescription('api', await loadProject(cwd, paths), cwd);
  if (file !== undefined) return relativePath(cwd, file);
  throw new UsageError(
    'There is no api.toml here. Give an API TOML file, or set source under [api] in pccx.toml.',
  );
}

export async function check(options: SourceOptions, context: Context): Promise<ApiCheckResult> {
  const file = await apiFile(options, context);
  const { api, diagnostics } = await readApi(file, context.cwd);
  return { schemaVersion: 1, file, functions: api?.functions.length ?? null, diagnostics };
}

/** An API that outputs can be made from. */
export async function open(options: SourceOptions, context: Context): Promise<Api> {
  const { api, diagnostics } = await readApi(await apiFile(options, context), context.cwd);
  refuseErrors(diagnostics);
  return api!;
}

export function apiView(api: Api, language: Language): View {
  return documentToView(new ApiDocument(api, language).whole());
}

export async function emit(
  options: SourceOptions & { lang: keyof typeof EMITTERS; output: string | undefined },
  context: Context,
): Promise<GeneratedText> {
  const api = await open(options, context);
  return generatedText(EMITTERS[options.lang](api), api.file, options, context);
}
