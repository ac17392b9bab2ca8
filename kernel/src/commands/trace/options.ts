import { from, maxRows, outputFile, to } from '../common-options.js';
import type { OptionSpecs } from '../options.js';
import { readerOptions, traceOptions } from '../trace-options.js';

const xsimOptions = {
  coreId: {
    type: 'integer',
    placeholder: 'N',
    help: 'For an xsim log: the core that its events go on',
  },
  testbench: {
    type: 'string',
    placeholder: 'NAME',
    help: 'For an xsim log: the testbench that it comes from',
  },
} as const satisfies OptionSpecs;

const clusterOptions = {
  shard: {
    type: 'string',
    placeholder: 'I/N',
    help: 'Do only shard I of N, from 0, into a common store',
  },
  ray: {
    type: 'string',
    placeholder: 'ADDRESS',
    help: 'Run the shards on the Ray cluster with this dashboard',
  },
  shards: {
    type: 'integer',
    placeholder: 'N',
    least: 1,
    help: 'With --ray: the number of shards; 16 by default',
  },
  retries: {
    type: 'integer',
    placeholder: 'N',
    default: 2,
    least: 0,
    help: 'With --ray: further tries of a shard that fails',
  },
  rayCommand: {
    type: 'string',
    placeholder: 'COMMAND',
    help: 'With --ray: how a node runs pccx, if not at the same path as here',
  },
} as const satisfies OptionSpecs;

const writerOptions = {
  output: { ...outputFile, required: true, help: 'File to write' },
  format: {
    type: 'string',
    choices: ['pccx', 'chrome', 'vcd', 'csv'],
    help: "By default as the file's name says: .pccx, .json, .vcd or .csv",
  },
} as const satisfies OptionSpecs;

const side = (help: string) => ({ type: 'integer', placeholder: 'N', default: 64, help }) as const;

export const convertOptions = {
  trace: {
    ...traceOptions.trace,
    placeholder: 'INPUT',
    help: 'Trace files of any known format, or folders of them',
  },
  output: {
    type: 'path',
    short: 'o',
    required: true,
    placeholder: 'STORE',
    help: 'A new or empty folder, or a store to replace',
  },
  ...readerOptions,
  ...xsimOptions,
  ...clusterOptions,
} as const satisfies OptionSpecs;

export const readRowsOptions = {
  ...traceOptions,
  table: {
    type: 'string',
    placeholder: 'NAME',
    help: "By default the cycle-by-cycle table if there is one, else events, else a job's table",
  },
  // Text, since a time may pass 2^53.
  from: { ...from, type: 'string' },
  to: { ...to, type: 'string' },
  core: {
    type: 'integer',
    many: true,
    commaSeparated: true,
    placeholder: 'N,N',
    help: 'Only these cores',
  },
  event: {
    type: 'string',
    many: true,
    placeholder: 'NAME',
    help: 'Only these events, or signals, buses or buffers',
  },
  maxRows,
  format: {
    type: 'string',
    choices: ['csv', 'jsonl', 'arrow'],
    default: 'csv',
    help: 'arrow is an IPC stream',
  },
} as const satisfies OptionSpecs;

export const exportOptions = {
  ...traceOptions,
  ...writerOptions,
  ...xsimOptions,
} as const satisfies OptionSpecs;

export const generateOptions = {
  tiles: {
    type: 'integer',
    placeholder: 'N',
    default: 100,
    help: 'Tiles; each gives five events on every core',
  },
  cores: { type: 'integer', placeholder: 'N', default: 32, help: 'Cores' },
  tileM: side('Rows of a tile'),
  tileN: side('Columns of a tile'),
  tileK: side('Depth of a tile'),
  elementBytes: { type: 'integer', placeholder: 'N', default: 2, help: 'Bytes in an element' },
  ...writerOptions,
} as const satisfies OptionSpecs;
