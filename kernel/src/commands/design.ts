import { hasErrors } from '../io/severity.js';
import { valueCommand } from './command.js';
import { designOptions } from './design-options.js';

const ingestCommand = valueCommand({
  name: 'ingest',
  summary: 'Read SystemVerilog and show its modules and hierarchy',
  options: designOptions,
  run: async (options, context) => (await import('../rtl/ingest.js')).ingest(options, context),
  view: async (design) => (await import('./design/views.js')).ingestView(design),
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
      least: 0,
      most: 100,
      help: 'Fail when documentation coverage is below this',
    },
    format: {
      type: 'string',
      choices: ['text', 'sarif'],
      default: 'text',
      help: 'Compiler-style lines, or a SARIF log for code scanning',
    },
    all: { type: 'boolean', help: 'List every info diagnostic, however many there are' },
  },
  run: async (options, context) =>
    (await import('../rtl/docs/check.js')).checkDocs(options, context),
  view: async (result, options) => (await import('./design/views.js')).checkView(result, options),
  failed: ({ passed }) => !passed,
});

const portCommand = valueCommand({
  name: 'docs port',
  summary: 'Set up documentation for a codebase without touching its sources',
  options: {
    ...designOptions,
    pages: { type: 'boolean', help: 'Also write a GitHub Pages workflow' },
    makefile: { type: 'boolean', help: 'Also write docs/Makefile' },
  },
  run: async (options, context) => (await import('./design/port.js')).port(options, context),
  view: async (result) => (await import('./design/views.js')).portView(result),
});

export const designCommands = [ingestCommand, checkCommand, portCommand] as const;
