import { designOptions } from '../design-options.js';
import type { OptionSpecs } from '../options.js';
import { languageOption, outputOption } from './generated.js';

/** The design is where the ISA is looked for when no source is given. */
const design = {
  ...designOptions,
  paths: {
    flag: 'design',
    ...designOptions.paths,
    positional: false,
    help: 'The design that holds the ISA; by default the sources in pccx.toml',
  },
} as const;

const source = {
  type: 'path',
  positional: true,
  help: "ISA TOML or a SystemVerilog package; by default the project's",
} as const;

export const isaOptions = {
  check: {
    sources: {
      ...source,
      many: true,
      placeholder: 'SOURCE',
      help: "ISA TOML and SystemVerilog packages to check and compare; by default the project's",
    },
    ...design,
  },
  show: {
    source,
    instruction: {
      type: 'string',
      short: 'i',
      placeholder: 'MNEMONIC',
      help: 'Show one instruction only',
    },
    language: languageOption,
    ...design,
  },
  pdf: {
    source,
    output: { ...outputOption, help: 'By default _build/pdf/<project>-isa-v<N>.pdf' },
    engine: {
      type: 'string',
      choices: ['typst', 'xelatex'],
      help: 'By default isa.engine in pccx.toml, or the built-in Typst',
    },
    language: languageOption,
    ...design,
  },
  emit: {
    source,
    lang: {
      type: 'string',
      choices: ['sv', 'rust', 'c', 'markdown'],
      required: true,
      help: 'What to generate',
    },
    output: outputOption,
    ...design,
  },
  encode: {
    source,
    instruction: {
      type: 'string',
      positional: true,
      many: true,
      help: 'The mnemonic, then FIELD=VALUE for each operand that is not zero',
    },
    ...design,
  },
  decode: {
    source,
    word: {
      type: 'string',
      positional: true,
      help: "The word, as 0x1B00, 0b1101, 6912 or 16'h1B00",
    },
    ...design,
  },
} as const satisfies Record<string, OptionSpecs>;
