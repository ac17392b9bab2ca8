import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Language } from '../../../schemas/config/docs.js';
import { type Design, DESIGN_SCHEMA_VERSION } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Context } from '../io/context.js';
import { relativePath } from '../io/paths.js';
import { loadProject, type Project } from '../io/project.js';
import { DesignIndex } from '../render/design-index.js';
import { withLayouts } from '../render/figures/layout/layouts.js';
import { ingest, type IngestOptions } from '../rtl/ingest.js';
import { HTML_FOLDER, SOURCE_FOLDER } from './build/folders.js';
import { publish } from './build/publish.js';
import { Sphinx } from './build/sphinx.js';
import { layOutFigures } from './figures.js';
import { findGuides, koreanTwin } from './guides/find.js';
import { loadReferences } from './references.js';
import { outputFolder, siteLanguages, siteSettings } from './settings.js';
import { Site } from './site.js';
import { type SourceTree, sourceTree } from './source-tree.js';
import { SourceLinks } from './sources.js';

export interface EmitOptions extends IngestOptions {
  output?: string | undefined;
  language?: Language | undefined;
  noHtml?: boolean;
  /** Run the notebooks that `pccx.toml` lists, rather than take their saved outputs. */
  execute?: boolean;
}

export interface EmitResult {
  schemaVersion: 1;
  title: string;
  output: string;
  modules: number;
  /** In each language. */
  pages: number;
  /** `html` is the front page, or null with `--no-html`. */
  sites: { language: Language; source: string; html: string | null }[];
  /** Every file that the site was made from. */
  inputs: string[];
  diagnostics: Diagnostic[];
}

interface Draft {
  title: string;
  trees: Map<Language, SourceTree>;
  hasNotebooks: boolean;
  inputs: string[];
  diagnostics: Diagnostic[];
}

export function loadSiteProject(
  { paths = [], fileList = [] }: IngestOptions,
  cwd: string,
): Promise<Project> {
  return loadProject(cwd, [...paths, ...fileList]);
}

/** A project that lists pages or notebooks and no sources gets a site of those alone. */
async function designOf(project: Project, options: EmitOptions, context: Context): Promise<Design> {
  const { sources, docs } = project.config;
  const hasSources = [sources, options.paths, options.fileList].some((list) => list?.length);
  const hasPages = [docs?.pages, docs?.notebooks, docs?.sections].some((list) => list?.length);
  if (hasSources || !hasPages) return ingest(options, context);
  return {
    schemaVersion: DESIGN_SCHEMA_VERSION,
    files: [],
    modules: [],
    interfaces: [],
    packages: [],
    tops: [],
    diagnostics: [],
  };
}

async function draft(
  design: Design,
  project: Project,
  output: string,
  options: EmitOptions,
  context: Context,
): Promise<Draft> {
  const settings = siteSettings(
    design,
    project,
    siteLanguages(project, options.language),
    context.cwd,
  );
  const index = new DesignIndex(design);
  const sources = new SourceLinks(design, settings);
  const guides = await findGuides(settings, output, options.execute ?? false, context);
  const [figures, listings, references] = await Promise.all([
    withLayouts({ signal: context.signal, noCache: options.noCache }, (layouts) =>
      layOutFigures(index, layouts, context),
    ),
    sources.listingPages(),
    loadReferences(design, settings, options, context),
  ]);
  context.progress({ label: 'Writing pages' });
  const trees = new Map(
    settings.languages.map((language) => [
      language,
      sourceTree(
        new Site({ index, settings, figures, sources, references }, language),
        guides,
        listings,
      ),
    ]),
  );
  const others = [project.configFile ?? [], guides.flatMap(({ file }) => [file, koreanTwin(file)])]
    .flat()
    .filter(existsSync);
  const inputs = [
    ...design.files.map((file) => file.path),
    ...references.inputs,
    ...others.map((file) => relativePath(context.cwd, file)),
  ];
  const hasNotebooks = guides.some(({ content }) => 'cells' in content);
  return {
    title: settings.title,
    trees,
    hasNotebooks,
    inputs: [...new Set(inputs)],
    diagnostics: references.diagnostics,
  };
}

/** `sphinx` lets a caller that builds again and again keep warm processes between builds. */
export async function emitSite(
  options: EmitOptions,
  context: Context,
  sphinx?: Sphinx,
): Promise<EmitResult> {
  const project = await loadSiteProject(options, context.cwd);
  const output = outputFolder(project, context.cwd, options.output);
  const design = await designOf(project, options, context);
  const builder = options.noHtml ? undefined : (sphinx ?? (await Sphinx.open(context)));
  try {
    builder?.warmUp(siteLanguages(project, options.language).length);
    const site = await draft(design, project, output, options, context);
    const warnings = await publish(site, output, builder, context);
    const inOutput = (name: string): string => relativePath(context.cwd, path.join(output, name));
    return {
      schemaVersion: 1,
      title: site.title,
      output: inOutput('.'),
      modules: design.modules.length,
      pages: [...site.trees.values()][0]?.pages.length ?? 0,
      sites: [...site.trees.keys()].map((language) => ({
        language,
        source: inOutput(`${SOURCE_FOLDER}/${language}`),
        html: builder ? inOutput(`${HTML_FOLDER}/${language}/index.html`) : null,
      })),
      inputs: site.inputs,
      diagnostics: [...design.diagnostics, ...site.diagnostics, ...warnings],
    };
  } finally {
    if (builder !== sphinx) builder?.close();
  }
}
