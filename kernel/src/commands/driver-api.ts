import { hasErrors } from '../io/severity.js';
import { count } from '../io/words.js';
import { valueCommand } from './command.js';
import { documentLanguage, lang, outputFile } from './common-options.js';
import { designFlagOptions } from './design-options.js';
import { checkView } from './reference/check-view.js';
import { generatedTextView } from './reference/generated.js';

const work = (): Promise<typeof import('./reference/driver-api.js')> =>
  import('./reference/driver-api.js');

const source = {
  type: 'path',
  positional: true,
  help: "API TOML; by default the project's",
} as const;

/** A notebook fills this in, so that the API is that of the design which it has open. */
const paths = {
  ...designFlagOptions.paths,
  help: 'A design whose project has the API; by default the working folder',
} as const;

const check = valueCommand({
  name: 'api check',
  summary: "Check the description of a driver's API",
  options: { source, paths },
  run: async (options, context) => (await work()).check(options, context),
  view: ({ file, functions, diagnostics }) =>
    checkView(diagnostics, functions === null ? [] : [`${file}: ${count(functions, 'function')}.`]),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const show = valueCommand({
  name: 'api show',
  summary: "Show a driver's API reference",
  options: { source, language: documentLanguage, paths },
  run: async (options, context) => (await work()).open(options, context),
  view: async (api, { language }) => (await work()).apiView(api, language),
});

const emit = valueCommand({
  name: 'api emit',
  summary: 'Generate a C header, a binding or a Markdown reference for a driver',
  options: {
    source,
    lang: { ...lang, choices: ['c', 'rust', 'python', 'markdown'] },
    output: outputFile,
    paths,
  },
  run: async (options, context) => (await work()).emit(options, context),
  view: generatedTextView,
});

export const driverApiCommands = [check, show, emit] as const;
