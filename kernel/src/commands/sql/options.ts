import { maxRows } from '../common-options.js';
import { designFlagOptions } from '../design-options.js';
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
  ...designFlagOptions,
  paths: {
    ...designFlagOptions.paths,
    help: 'SystemVerilog for the tables modules, parameters, ports, instances, states and transitions',
  },
  maxRows: { ...maxRows, default: 100_000 },
} as const satisfies OptionSpecs;

export type SqlOptions = OptionValues<typeof sqlOptions>;
