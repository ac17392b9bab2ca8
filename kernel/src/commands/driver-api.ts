import { hasErrors } from '../io/severity.js';
import { count } from '../io/words.js';
import { valueCommand } from './command.js';
import {
  checkView,
  generatedTextView,
  languageOption,
  outputOption,
} from './reference/generated.js';

const work = (): Promise<typeof import('./reference/driver-api.js')> =>
  import('./reference/driver-api.js');

const source = {
  type: 'path',
  positional: true,
  help: "API TOML; by default the project's",
} as const;

/** A notebook fills this in, so that the API is that of the design which it has open. */
const paths = {
  flag: 'design',
  type: 'path',
  many: true,
  placeholder: 'PATH',
  remember: 'design',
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
  options: { source, language: languageOption, paths },
  run: async (options, context) => (await work()).open(options, context),
  view: async (api, { language }) => (await work()).apiView(api, language),
});

const emit = valueCommand({
  name: 'api emit',
  summary: 'Generate a C header, a binding or a Markdown reference for a driver',
  options: {
    source,
    lang: {
      type: 'string',
      choices: ['c', 'rust', 'python', 'markdown'],
      required: true,
      help: 'What to generate',
    },
    output: outputOption,
    paths,
  },
  run: async (options, context) => (await work()).emit(options, context),
  view: generatedTextView,
});

export const driverApiCommands = [check, show, emit] as const;
