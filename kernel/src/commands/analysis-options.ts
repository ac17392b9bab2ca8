import { maxRows } from './common-options.js';
import type { OptionSpecs } from './options.js';

const analyzer = {
  type: 'path',
  many: true,
  placeholder: 'MODULE',
  help: 'A JavaScript module whose default export is an analyzer of your own',
} as const;

/** The options of every command that runs analyzers. */
export const analysisOptions = {
  only: {
    type: 'string',
    many: true,
    commaSeparated: true,
    placeholder: 'ID,ID',
    complete: 'analyzer',
    help: 'Run only these analyzers',
  },
  hardware: {
    type: 'path',
    placeholder: 'MODEL',
    help: 'NPU model: reference, kv260 or a TOML file',
  },
  set: {
    type: 'string',
    many: true,
    placeholder: 'ANALYZER.KEY=VALUE',
    help: "An analyzer's setting or assumption",
  },
  analyzer,
  maxRows: {
    ...maxRows,
    help: 'Most rows in a table; 200 unless pccx.toml says otherwise',
  },
} as const satisfies OptionSpecs;

export const threshold = {
  type: 'number',
  placeholder: 'PERCENT',
  least: 0,
  help: 'How much worse a metric may get; 15 unless pccx.toml says otherwise',
} as const;
