import path from 'node:path';
import type { Context } from '../io/context.js';
import { relativePath } from '../io/paths.js';
import { hasErrors } from '../io/severity.js';
import { valueCommand } from './command.js';
import { designOptions, type DesignOptions } from './design-options.js';
import type { PortResult } from './design-views.js';

const ingestCommand = valueCommand({
  name: 'ingest',
  summary: 'Read SystemVerilog and show its modules and hierarchy',
  options: designOptions,
  run: async (options, context) => (await import('../rtl/ingest.js')).ingest(options, context),
  view: async (design) => (await import('./design-views.js')).ingestView(design),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const checkCommand = valueCommand({
  name: 'docs check',
  summary: 'Report missing and wrong documentation, dead states, and coverage',
  options: {
    ...designOptions,
    failUnder: {
      type: 'number',
      placeholder: 'PERCENT',
      help: 'Fail when documentation coverage is below this',
    },
    format: {
      type: 'string',
      choices: ['text', 'sarif'],
      default: 'text',
      help: 'Compiler-style lines, or a SARIF log for code scanning',
    },
    all: { type: 'boolean', help: 'List every note, however many there are' },
  },
  run: async (options, context) =>
    (await import('../rtl/docs/check.js')).checkDocs(options, context),
  view: async (result, options) => (await import('./design-views.js')).checkView(result, options),
  failed: ({ passed }) => !passed,
});

async function port(
  options: DesignOptions & { pages: boolean; makefile: boolean },
  context: Context,
): Promise<PortResult> {
  const { portProject } = await import('../rtl/docs/port.js');
  const { emitSite } = await import('../site/emit.js');
  const { writeScaffold } = await import('../site/scaffold.js');
  const { root, files, slotsAdded, coverage } = await portProject(options, context);
  const site = await emitSite({ ...options, noHtml: true }, context);
  const scaffold = await writeScaffold(root, options);
  return {
    schemaVersion: 1,
    root: relativePath(context.cwd, root),
    files: [
      ...files,
      ...scaffold.map(({ file, action }) => ({ path: relativePath(context.cwd, file), action })),
    ],
    slotsAdded,
    docsTree: path.posix.join(site.output, 'source'),
    coverage,
    diagnostics: site.diagnostics,
  };
}

const portCommand = valueCommand({
  name: 'docs port',
  summary: 'Set up documentation for a codebase without touching its sources',
  options: {
    ...designOptions,
    pages: { type: 'boolean', help: 'Also write a GitHub Pages workflow' },
    makefile: { type: 'boolean', help: 'Also write docs/Makefile' },
  },
  run: port,
  view: async (result) => (await import('./design-views.js')).portView(result),
});

export const designCommands = [ingestCommand, checkCommand, portCommand] as const;
