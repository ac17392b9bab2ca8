/** Step time, memory and cost of a dense transformer over data, tensor and pipeline degrees. */
import { groupBy } from '../../io/groups.js';
import { UsageError } from '../../io/errors.js';
import type { Outcome } from '../analyzer.js';
import { lineChart } from '../charts.js';
import { figure, percent, timeText } from '../phrases.js';
import { bestInterval, goodputAt } from './checkpoint.js';
import { type Algorithm, allReduceSeconds, type Link, sendSeconds } from './collective-time.js';

const FLOPS_PER_PARAMETER = 6;
const ELEMENT_BYTES = 2;
/** Weights and gradients in 16 bits, and Adam's state in 32. */
const STATE_BYTES = 16;
/** Kept for the backward pass, for each token, hidden unit and layer. */
const ACTIVATION_BYTES = 34;
const ALL_REDUCES_PER_LAYER = 4;
const BACKWARD_SHARE = 2 / 3;
const NEIGHBOURS = [0.25, 0.5, 1, 2, 4, 8];

export interface ScaleModel {
  parameters: number;
  layers: number;
  hidden: number;
  sequence: number;
  batch: number;
  microBatch: number;
  gpusPerNode: number;
  memoryGb: number;
  tflops: number;
  latencyUs: number;
  bandwidthGbps: number;
  nodeBandwidthGbps: number;
  algorithm: Algorithm;
  overlap: number;
  compression: number;
  price: number;
  mtbfHours: number;
  checkpointSeconds: number;
  restartSeconds: number;
}

export type Degrees = Record<'data' | 'tensor' | 'pipeline', number>;
export type Projection = Degrees & { fits: boolean } & Record<
    | 'gpus'
    | 'step_seconds'
    | 'efficiency'
    | 'memory_gb'
    | 'tokens_per_s'
    | 'bubble_seconds'
    | 'exposed_gradient_seconds'
    | 'checkpoint_minutes'
    | 'goodput'
    | 'cost_per_billion_tokens',
    number
  >;

export function project(model: ScaleModel, { data, tensor, pipeline }: Degrees): Projection {
  const { parameters, layers, hidden, sequence, batch, microBatch, algorithm } = model;
  const gpus = data * tensor * pipeline;
  const linkOver = (ranks: number): Link => ({
    seconds: model.latencyUs / 1e6,
    bytesPerSecond:
      1e9 * (ranks <= model.gpusPerNode ? model.nodeBandwidthGbps : model.bandwidthGbps),
  });
  const secondsPerToken = (FLOPS_PER_PARAMETER * parameters) / (model.tflops * 1e12);
  const microBatches = Math.ceil(batch / (data * microBatch));
  const stageLayers = Math.ceil(layers / pipeline);
  const share = stageLayers / layers / tensor;
  const elements = microBatch * sequence * hidden;

  const compute = secondsPerToken * microBatch * sequence * share;
  const stage =
    compute +
    ALL_REDUCES_PER_LAYER *
      stageLayers *
      allReduceSeconds(algorithm, tensor, elements * ELEMENT_BYTES, linkOver(tensor)) +
    (pipeline > 1 ? 2 * sendSeconds((elements * ELEMENT_BYTES) / tensor, linkOver(gpus)) : 0);
  const gradientBytes = (parameters * share * ELEMENT_BYTES) / model.compression;
  const gradients = allReduceSeconds(algorithm, data, gradientBytes, linkOver(tensor * data));
  const exposed =
    gradients - Math.min(model.overlap * gradients, BACKWARD_SHARE * compute * microBatches);
  const step = (microBatches + pipeline - 1) * stage + exposed;

  const activations =
    (ACTIVATION_BYTES * elements * stageLayers * Math.min(pipeline, microBatches)) / tensor;
  const memory = (STATE_BYTES * parameters * share + activations) / 1e9;
  const reliability = {
    mtbf: (model.mtbfHours * 3600) / Math.ceil(gpus / model.gpusPerNode),
    checkpoint: model.checkpointSeconds,
    restart: model.restartSeconds,
  };
  const interval = bestInterval(reliability);
  const goodput = goodputAt(interval, reliability);
  const rate = (batch * sequence) / step;
  return {
    gpus,
    data,
    tensor,
    pipeline,
    step_seconds: step,
    efficiency: (rate * secondsPerToken) / gpus,
    memory_gb: memory,
    fits: memory <= model.memoryGb,
    tokens_per_s: rate,
    bubble_seconds: (pipeline - 1) * stage,
    exposed_gradient_seconds: exposed,
    checkpoint_minutes: interval / 60,
    goodput,
    cost_per_billion_tokens: (1e9 * gpus * model.price) / 3600 / (rate * goodput),
  };
}

function divisors(whole: number, most: number): number[] {
  return Array.from({ length: Math.min(whole, most) }, (_, index) => index + 1).filter(
    (each) => whole % each === 0,
  );
}

/** Unless degrees are given, a tensor group stays within a node and divides the hidden size. */
function layoutsOf(model: ScaleModel, gpus: number, only: Partial<Degrees>): Degrees[] {
  const tensors = only.tensor
    ? [only.tensor]
    : divisors(model.gpusPerNode, gpus).filter((tensor) => model.hidden % tensor === 0);
  return tensors
    .flatMap((tensor) =>
      divisors(gpus / tensor, model.layers).map((pipeline) => ({
        data: gpus / tensor / pipeline,
        tensor,
        pipeline,
      })),
    )
    .filter(
      ({ data, pipeline }) =>
        data === (only.data ?? data) && pipeline === (only.pipeline ?? pipeline),
    )
    .filter(({ data }) => data * model.microBatch <= model.batch);
}

function gpuList(counts: readonly number[]): string {
  return `${counts.map((each) => figure(each)).join(' or ')} GPUs`;
}

/** The summary is of the first of `given`. One count alone is set among its neighbours. */
export function planScale(
  model: ScaleModel,
  given: readonly number[],
  only: Partial<Degrees> = {},
): Outcome {
  const focus = given[0]!;
  const counts =
    given.length > 1 ? given : NEIGHBOURS.map((factor) => factor * focus).filter(Number.isInteger);
  const layouts = [...new Set(counts)]
    .flatMap((gpus) => layoutsOf(model, gpus, only))
    .map((degrees) => project(model, degrees))
    .sort(
      (left, right) =>
        left.gpus - right.gpus ||
        Number(right.fits) - Number(left.fits) ||
        (left.fits ? left.step_seconds - right.step_seconds : left.memory_gb - right.memory_gb),
    );
  const best = [...groupBy(layouts, ({ gpus }) => gpus).values()].map(([first]) => first!);
  const possible = best.map(({ gpus }) => gpus);
  const chosen = best.find(({ gpus }) => gpus === focus);
  if (!chosen) {
    const others = possible.length > 0 ? ` There is one on ${gpuList(possible)}.` : '';
    throw new UsageError(
      `No layout is possible on ${gpuList([focus])}. The degrees must multiply to --gpus, with no more stages than --layers and no more replicas than micro-batches in --batch.${others}`,
    );
  }
  const { gpus, data, tensor, pipeline, memory_gb, fits } = chosen;
  const degrees = `data ${data}, tensor ${tensor}, pipeline ${pipeline}`;
  const summary = fits
    ? `On ${figure(gpus)} GPUs the fastest layout that fits is ${degrees}: ${timeText(chosen.step_seconds * 1000)} a step, ` +
      `${percent(chosen.efficiency)} efficient, ${figure(memory_gb)} GB a GPU. Checkpoint every ${figure(chosen.checkpoint_minutes)} minutes, ` +
      `for a goodput of ${percent(chosen.goodput)} and a cost of ${figure(chosen.cost_per_billion_tokens)} for 10^9 tokens.`
    : `Nothing fits in ${figure(model.memoryGb)} GB on ${figure(gpus)} GPUs. The least is ${figure(memory_gb)} GB, with ${degrees}.`;
  const fitting = best.filter((layout) => layout.fits);
  const series = fitting.flatMap(({ gpus, tokens_per_s, efficiency, goodput }) => [
    { gpus, rate: tokens_per_s / efficiency, series: 'Compute alone' },
    { gpus, rate: tokens_per_s, series: 'Best layout' },
    { gpus, rate: tokens_per_s * goodput, series: 'After failures' },
  ]);
  const gpuAxis = { field: 'gpus', title: 'GPUs', scale: { type: 'log', base: 2 } };
  const chart =
    fitting.length > 0
      ? lineChart(
          'Projected throughput',
          series,
          gpuAxis,
          { field: 'rate', title: 'Tokens/s', axis: { format: '~s' } },
          { field: 'series', title: null },
        )
      : lineChart('Projected least memory', best, gpuAxis, {
          field: 'memory_gb',
          title: 'GB a GPU',
        });
  const impossible = [...new Set(given)].filter((each) => !possible.includes(each));
  const lack = impossible.length > 0 ? ` No layout is possible on ${gpuList(impossible)}.` : '';
  return { summary: summary + lack, metrics: chosen, tables: { best, layouts }, charts: [chart] };
}
