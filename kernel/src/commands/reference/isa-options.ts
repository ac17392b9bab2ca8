import { documentLanguage, lang, outputFile } from '../common-options.js';
import { designFlagOptions } from '../design-options.js';
import type { OptionSpecs } from '../options.js';

/** The design is where the ISA is looked for when no source is given. */
const design = {
  ...designFlagOptions,
  paths: {
    ...designFlagOptions.paths,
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
    language: documentLanguage,
    ...design,
  },
  pdf: {
    source,
    output: { ...outputFile, help: 'By default _build/pdf/<project>-isa-v<N>.pdf' },
    engine: {
      type: 'string',
      choices: ['typst', 'xelatex'],
      help: 'By default isa.engine in pccx.toml, or the built-in Typst',
    },
    language: documentLanguage,
    ...design,
  },
  emit: {
    source,
    lang: { ...lang, choices: ['sv', 'rust', 'c', 'markdown'] },
    output: outputFile,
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
