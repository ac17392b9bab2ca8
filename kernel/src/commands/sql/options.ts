import { designOptions } from '../design-options.js';
import type { OptionSpecs, OptionValues } from '../options.js';
import { traceFlagOptions } from '../trace-options.js';

export const sqlOptions = {
  query: {
    type: 'string',
    positional: true,
    required: true,
    complete: 'sql',
    help: 'SQL, in the dialect of DuckDB',
  },
  ...traceFlagOptions,
  ...designOptions,
  paths: {
    ...designOptions.paths,
    positional: false,
    flag: 'design',
    help: 'SystemVerilog for the tables modules, parameters, ports, instances, states and transitions',
  },
  maxRows: { type: 'integer', placeholder: 'ROWS', default: 100_000, help: 'Most rows to give' },
} as const satisfies OptionSpecs;

export type SqlOptions = OptionValues<typeof sqlOptions>;
