import path from 'node:path';
import type { Api } from '../../../schemas/api.js';
import type { Language } from '../../../schemas/config/docs.js';
import type { Design } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Isa } from '../../../schemas/isa.js';
import type { RegisterMap } from '../../../schemas/registers.js';
import type { Context } from '../io/context.js';
import { asUserError } from '../io/errors.js';
import { relativePath } from '../io/paths.js';
import { hasErrors } from '../io/severity.js';
import { readApi } from '../isa/api/load.js';
import { projectDescription } from '../isa/description-file.js';
import { IsaSources } from '../isa/load.js';
import { isaManual, manualFileName } from '../render/isa/pdf.js';
import { compilePdf, ENGINES } from '../render/manual/engines.js';
import type { IngestOptions } from '../rtl/ingest.js';
import { registerMapsOf } from '../rtl/registers/maps.js';
import type { SiteSettings } from './settings.js';

/** What a site says of a design's programming interface. */
export interface References {
  isa: Isa | null;
  api: Api | null;
  registerMaps: RegisterMap[];
  /** The ISA manual in each language, with its path from the root of the site. */
  manuals: Map<Language, { path: string; bytes: Buffer }>;
  /** The files that these were made from, beside the design's own. */
  inputs: string[];
  diagnostics: Diagnostic[];
}

/** A fault in one reference leaves that one out; the rest of the site is still built. */
class ReferenceLoader {
  readonly inputs: string[] = [];
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly settings: SiteSettings,
    private readonly options: IngestOptions,
    private readonly context: Context,
  ) {}

  private async attempt<T>(
    what: string,
    severity: Diagnostic['severity'],
    work: () => Promise<T>,
  ): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      const problem = asUserError(error);
      if (!problem) throw error;
      const message = `${what} is left out. ${problem.message}`;
      this.diagnostics.push({
        severity,
        code: 'reference-left-out',
        file: null,
        line: null,
        message,
      });
      return undefined;
    }
  }

  async isa(design: Design): Promise<Isa | null> {
    const { project } = this.settings;
    const sources = new IsaSources(project, this.options, this.context, design);
    const file = sources.projectSource();
    if (file !== undefined) this.inputs.push(file);
    // A package that only looks like an instruction set must not fail a build.
    const severity = file === undefined && !project.config.isa ? 'warning' : 'error';
    const found = await this.attempt('The instruction set', severity, () => sources.find());
    if (!found) return null;
    const errors = found.diagnostics.filter((each) => each.severity === 'error');
    this.diagnostics.push(...errors.map((each): Diagnostic => ({ ...each, severity })));
    return errors.length > 0 ? null : found.isa;
  }

  async api(): Promise<Api | null> {
    const { cwd } = this.context;
    const file = projectDescription('api', this.settings.project, cwd);
    if (file === undefined) return null;
    this.inputs.push(file);
    const found = await this.attempt('The API reference', 'error', () => readApi(file, cwd));
    if (!found || !hasErrors(found.diagnostics)) return found?.api ?? null;
    this.diagnostics.push(...found.diagnostics);
    return null;
  }

  async manuals(isa: Isa | null): Promise<References['manuals']> {
    const { title, languages, project: own } = this.settings;
    const project = { ...own, config: { ...own.config, title } };
    const config = project.config.isa ?? {};
    const engine = config.engine ?? 'typst';
    const manuals: References['manuals'] = new Map();
    if (!isa) return manuals;
    if (!ENGINES[engine].isAvailable()) {
      this.context.note(
        'xelatex is not installed, so the ISA manual is skipped. Install it, or set engine = "typst" under [isa] in pccx.toml.',
      );
      return manuals;
    }
    const chapters = [config.preface, config.chapters, config.closing_chapters, config.appendices];
    for (const file of chapters.flatMap((files) => files ?? []))
      this.inputs.push(relativePath(this.context.cwd, path.resolve(project.root, file)));
    for (const language of languages) {
      const bytes = await this.attempt(`The PDF manual (${language})`, 'warning', async () => {
        const manual = await isaManual({ isa, project, engine, language }, this.context.cwd);
        return compilePdf(manual, this.options, this.context);
      });
      if (bytes)
        manuals.set(language, { path: `isa/${manualFileName(isa, project, language)}`, bytes });
    }
    return manuals;
  }
}

export async function loadReferences(
  design: Design,
  settings: SiteSettings,
  options: IngestOptions,
  context: Context,
): Promise<References> {
  const loader = new ReferenceLoader(settings, options, context);
  const isa = await loader.isa(design);
  const api = await loader.api();
  const manuals = await loader.manuals(isa);
  const { inputs, diagnostics } = loader;
  return { isa, api, registerMaps: registerMapsOf(design).maps, manuals, inputs, diagnostics };
}
