import { ALGORITHMS } from '../../analysis/plan/collective-time.js';
import { LIMITS } from '../../io/limits.js';
import { maxRows as rowLimit } from '../common-options.js';
import type { OptionSpec, OptionSpecs } from '../options.js';

/** A model's input. A job's measurement goes before `fallback`, so that is no `default`. */
export interface Quantity extends OptionSpec {
  readonly fallback: number;
}

type Range = Pick<OptionSpec, 'least' | 'above' | 'most'>;

/** Keeps the models' products finite. */
const LARGEST = 1e18;

function quantity<Type extends 'number' | 'integer'>(type: Type) {
  return (
    help: string,
    fallback: number,
    range: Range = {},
  ): Range & { type: Type; help: string; placeholder: string; fallback: number } => ({
    type,
    placeholder: 'N',
    help: `${help}; ${fallback >= 1e6 ? fallback.toExponential() : fallback} by default`,
    fallback,
    most: LARGEST,
    ...(range.least === undefined ? { above: 0 } : {}),
    ...range,
  });
}

const amount = quantity('number');
const whole = quantity('integer');
const list = { type: 'integer', many: true, commaSeparated: true, placeholder: 'N,N' } as const;
const SHARE = { least: 0, most: 1 };

const job = {
  type: 'path',
  many: true,
  positional: true,
  placeholder: 'JOB',
  help: 'Logs, benchmarks and traces whose measurements replace the defaults',
} as const;
const maxRows = { ...rowLimit, default: 200, help: 'Most rows in a table' } as const;
const gpusPerNode = whole('GPUs in a node', 8, { most: 128 });
const layers = whole('Layers', 32, { most: LIMITS.planLayers });

export const scaleQuantities = {
  parameters: amount('Parameters of the model', 7e9),
  layers,
  hidden: whole('Hidden size', 4096),
  sequence: whole('Tokens in a sequence', 4096),
  batch: whole('Sequences in a step, over all GPUs', 1024),
  microBatch: whole('Sequences in a micro-batch', 1),
  gpusPerNode,
  memoryGb: amount('Memory of a GPU, in 10^9 bytes', 80),
  tflops: amount('TFLOP/s that a GPU reaches', 400),
  latencyUs: amount('Microseconds for one message', 5, { least: 0 }),
  bandwidthGbps: amount('GB/s from a GPU to another node', 25),
  nodeBandwidthGbps: amount('GB/s from a GPU within its node', 300),
  overlap: amount("Share of the gradients' all-reduce that the backward pass may hide", 0.5, SHARE),
  compression: amount('Ratio by which gradients are compressed', 1, { least: 1 }),
  price: amount('Cost of a GPU for an hour', 2, { least: 0 }),
  mtbfHours: amount('Mean hours between failures of one node', 5000),
  checkpointSeconds: amount('Time for which a checkpoint stops training', 60),
  restartSeconds: amount('Time from a failure to training again', 600, { least: 0 }),
};

const degree = (kind: string): Range & { type: 'integer'; placeholder: string; help: string } => ({
  type: 'integer',
  least: 1,
  placeholder: 'N',
  help: `Try only this ${kind}-parallel degree`,
});

export const scaleOptions = {
  job,
  gpus: {
    ...list,
    least: 1,
    most: LIMITS.planGpus,
    help: 'GPU counts to compare; the summary is of the first. One alone is compared with 1/4 to 8 times as many',
  },
  data: degree('data'),
  tensor: degree('tensor'),
  pipeline: degree('pipeline'),
  algorithm: {
    type: 'string',
    choices: ALGORITHMS,
    help: 'Of all-reduces; ring by default',
  },
  ...scaleQuantities,
  maxRows,
} as const satisfies OptionSpecs;

export const faultQuantities = {
  nodes: whole('Nodes in the job, raised to fit the other sizes unless given', 16, {
    most: LIMITS.planNodes,
  }),
  gpusPerNode,
  tensor: whole('Tensor-parallel degree', 1),
  pipeline: whole('Pipeline-parallel degree', 1),
  failures: whole('Nodes that may fail at once', 1, { least: 0, most: LIMITS.planFailures }),
  minNodes: whole('Fewest nodes that hold the model, if not those of one replica', 1),
  layers,
  microBatches: whole('Micro-batches in a step, over all pipelines', 1024, { most: 1 << 24 }),
  stepSeconds: amount('Step time with every node', 1),
};

export const faultOptions = {
  job,
  lost: {
    ...list,
    help: 'Nodes that are lost, from 0; by default the one that failed first, or 0',
  },
  ...faultQuantities,
  maxRows,
} as const satisfies OptionSpecs;

export const syncQuantities = {
  steps: whole('Steps to train for', 10_000),
  switchAt: amount('Share of the steps that is synchronous, before the switch', 0.25, SHARE),
  exchangeSeconds: amount('Time to exchange gradients in a step', 0, { least: 0 }),
  switchSeconds: amount('Time that the switch takes', 0, { least: 0 }),
};

export const syncOptions = {
  job,
  stepSeconds: {
    ...list,
    type: 'number',
    placeholder: 'S,S',
    above: 0,
    most: LARGEST,
    help: "Each rank's step time, in place of a job",
  },
  ...syncQuantities,
  maxRows,
} as const satisfies OptionSpecs;

export const ringOptions = {
  matrix: {
    type: 'path',
    positional: true,
    required: true,
    help: 'A square table of bandwidths, from row to column',
  },
  maxRows,
} as const satisfies OptionSpecs;

export const layoutOptions = {
  shape: { ...list, least: 1, required: true, help: 'Size of the array' },
  grid: { ...list, least: 1, required: true, help: 'Processes in each dimension' },
  distribution: {
    ...list,
    type: 'string',
    placeholder: 'KIND,KIND',
    help: 'block (the default), cyclic, or the block size of a block-cyclic layout',
  },
  order: {
    type: 'string',
    choices: ['row', 'column'],
    help: 'Row-major (the default) or column-major ranks and local storage',
  },
  index: { ...list, help: 'An element to find, from 0' },
  maxRows,
} as const satisfies OptionSpecs;
