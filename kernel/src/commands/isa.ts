import { hasErrors } from '../io/severity.js';
import { count } from '../io/words.js';
import { valueCommand } from './command.js';
import { checkView } from './reference/check-view.js';
import { generatedTextView } from './reference/generated.js';
import { isaOptions } from './reference/isa-options.js';

const work = (): Promise<typeof import('./reference/isa.js')> => import('./reference/isa.js');

const check = valueCommand({
  name: 'isa check',
  summary: 'Check an instruction set, and compare its TOML with its RTL',
  options: isaOptions.check,
  run: async (options, context) => (await work()).check(options, context),
  view: ({ sources, diagnostics }) =>
    checkView(
      diagnostics,
      sources.map(
        ({ file, width, instructions }) =>
          `${file}: ${count(instructions, 'instruction')} of ${width} bits.`,
      ),
    ),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const show = valueCommand({
  name: 'isa show',
  summary: 'Show the opcode map and the instruction pages',
  options: isaOptions.show,
  run: async (options, context) => (await work()).show(options, context),
  view: async (isa, options) => (await import('./reference/isa-views.js')).isaView(isa, options),
});

const pdf = valueCommand({
  name: 'isa pdf',
  summary: 'Typeset the ISA manual',
  options: isaOptions.pdf,
  run: async (options, context) => (await work()).pdf(options, context),
  view: ({ output, instructions }) => [
    { type: 'file', label: `Manual of ${count(instructions, 'instruction')}`, path: output },
  ],
});

const emit = valueCommand({
  name: 'isa emit',
  summary: 'Generate encoders and decoders, or a Markdown reference',
  options: isaOptions.emit,
  run: async (options, context) => (await work()).emit(options, context),
  view: generatedTextView,
});

const encode = valueCommand({
  name: 'isa encode',
  summary: 'Encode one instruction',
  options: isaOptions.encode,
  run: async (options, context) => (await work()).encodeWord(options, context),
  view: ({ word, diagnostics }) => [
    { type: 'diagnostics', items: diagnostics },
    { type: 'code', text: word },
  ],
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

const decode = valueCommand({
  name: 'isa decode',
  summary: 'Decode one instruction word',
  options: isaOptions.decode,
  run: async (options, context) => (await work()).decodeWord(options, context),
  view: async (result) => (await import('./reference/isa-views.js')).decodedView(result),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});

export const isaCommands = [check, show, pdf, emit, encode, decode] as const;
