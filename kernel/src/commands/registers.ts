import { hasErrors } from '../io/severity.js';
import { valueCommand } from './command.js';
import { documentLanguage, lang, outputFile } from './common-options.js';
import { designOptions } from './design-options.js';
import { generatedTextView } from './reference/generated.js';

const work = (): Promise<typeof import('./reference/registers.js')> =>
  import('./reference/registers.js');

const map = {
  type: 'string',
  short: 'm',
  placeholder: 'NAME',
  complete: 'module',
  help: 'The map, or its module or package, when the design has several',
} as const;

const show = valueCommand({
  name: 'registers show',
  summary: "Show a design's register maps, from doc tags or inferred from the code",
  options: { ...designOptions, map, language: documentLanguage },
  run: async (options, context) => (await work()).show(options, context),
  view: async (result, { language }) => (await work()).registersView(result, language),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const emit = valueCommand({
  name: 'registers emit',
  summary: 'Export a register map as SystemRDL, a C header or Markdown',
  options: {
    ...designOptions,
    map,
    lang: { ...lang, choices: ['systemrdl', 'c', 'markdown'] },
    output: outputFile,
  },
  run: async (options, context) => (await work()).emit(options, context),
  view: generatedTextView,
});

export const registerCommands = [show, emit] as const;
