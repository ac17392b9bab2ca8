import { outputFile } from '../common-options.js';
import { designOptions } from '../design-options.js';
import type { OptionSpecs, OptionValues } from '../options.js';

export const showOptions = {
  name: {
    type: 'string',
    positional: true,
    required: true,
    placeholder: 'NAME',
    complete: 'module',
    help: 'Module, interface or package; FILE#NAME where a name stands in several files',
  },
  ...designOptions,
  view: {
    type: 'string',
    choices: ['symbol', 'block', 'fsm', 'buses', 'hierarchy'],
    help: 'Show one figure only',
  },
  fsm: {
    type: 'string',
    placeholder: 'REGISTER',
    help: 'The state machine to draw, where there are several',
  },
  format: {
    type: 'string',
    choices: ['svg', 'mermaid', 'tikz'],
    help: "Print the figure's source; without --view, that of the block diagram",
  },
  output: {
    ...outputFile,
    help: 'Write the figure to a file: .svg, .mmd or .tex',
  },
} as const satisfies OptionSpecs;

export type ShowOptions = OptionValues<typeof showOptions>;
