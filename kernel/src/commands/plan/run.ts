/** Feeds the planning models from options and a job, and makes findings of what they say. */
import type { Finding } from '../../../../schemas/finding.js';
import { toFinding } from '../../analysis/analyze.js';
import type { Outcome } from '../../analysis/analyzer.js';
import { type FaultModel, planFaults } from '../../analysis/plan/faults.js';
import { planLayout } from '../../analysis/plan/layout.js';
import { parseMatrix } from '../../analysis/plan/matrix.js';
import { type Measured, measureJob, rankTimes } from '../../analysis/plan/measured.js';
import { planRing } from '../../analysis/plan/ring.js';
import { planScale } from '../../analysis/plan/scale.js';
import { planSync } from '../../analysis/plan/sync.js';
import type { Context } from '../../io/context.js';
import { UsageError, UserError } from '../../io/errors.js';
import { LIMITS, readWithin } from '../../io/limits.js';
import { decodeText } from '../../io/text.js';
import { count } from '../../io/words.js';
import type { OptionValues } from '../options.js';
import { checkRange } from '../resolve-options.js';
import { onTrace } from '../trace-options.js';
import { Inputs } from './inputs.js';
import {
  type faultOptions,
  faultQuantities,
  type layoutOptions,
  type Quantity,
  type ringOptions,
  scaleOptions,
  scaleQuantities,
  type syncOptions,
  syncQuantities,
} from './options.js';

export type Plan = Finding & { schemaVersion: 1 };

const DEFAULT_GPUS = 64;

function planOf(
  id: string,
  title: string,
  outcome: Outcome,
  { assumptions }: Inputs,
  maxRows: number,
): Plan {
  const model = { id: `plan_${id}`, title, basis: 'projected' } as const;
  return {
    schemaVersion: 1,
    ...toFinding(model, { ...outcome, assumptions }, maxRows),
  };
}

async function measure(
  { job, gpusPerNode }: { job: string[]; gpusPerNode?: number },
  context: Context,
): Promise<Measured> {
  if (job.length === 0) return {};
  const nodeSize = (found?: number): number =>
    gpusPerNode ?? found ?? scaleQuantities.gpusPerNode.fallback;
  const measured = await onTrace({ trace: job }, context, (trace) => measureJob(trace, nodeSize));
  if (Object.keys(measured).length === 0)
    context.note(
      `${job.join(', ')}: has no step lines, world size or all-reduce benchmark, so nothing is measured.`,
    );
  return measured;
}

export async function scale(
  options: OptionValues<typeof scaleOptions>,
  context: Context,
): Promise<Plan> {
  const measured = await measure(options, context);
  if (measured.mtbfHours && options.mtbfHours === undefined) {
    const faults = count(measured.faultCount!, 'failure');
    context.note(
      `The failure rate rests on the ${faults} of this job. Give --mtbf-hours if you know it better.`,
    );
  }
  const inputs = new Inputs();
  const sequence = options.sequence ?? measured.sequence ?? scaleQuantities.sequence.fallback;
  const batch =
    measured.tokensPerStep && Math.max(1, Math.round(measured.tokensPerStep / sequence));
  const model = {
    ...inputs.quantities(scaleQuantities, options, { ...measured, batch }),
    algorithm: inputs.pick('algorithm', options.algorithm, undefined, 'ring'),
  };
  const { data, tensor, pipeline } = options;
  for (const [key, value] of Object.entries({ data, tensor, pipeline })) {
    if (value !== undefined) inputs.pick(key, value, undefined, value);
  }
  const fallback = data && tensor && pipeline ? data * tensor * pipeline : DEFAULT_GPUS;
  const gpus = inputs.pick('gpus', options.gpus, measured.gpus ? [measured.gpus] : undefined, [
    fallback,
  ]);
  checkRange('--gpus', scaleOptions.gpus, gpus[0]!);
  inputs.state('model', 'dense transformer in 16 bits with Adam, no state sharded over replicas');
  const outcome = planScale(model, gpus, { data, tensor, pipeline });
  return planOf('scale', 'Scaling', outcome, inputs, options.maxRows);
}

/** Sizes that are neither given nor measured follow from the others, so that they always fit. */
function faultModel(
  inputs: Inputs,
  options: OptionValues<typeof faultOptions>,
  measured: Measured,
): FaultModel {
  const { nodes, minNodes, failures, gpusPerNode, ...others } = faultQuantities;
  const choose = (
    key: keyof typeof faultQuantities,
    spec: Quantity,
    fallback: number,
    found?: number,
  ): number =>
    inputs.quantities({ [key]: { ...spec, fallback } }, { [key]: options[key] }, { [key]: found })[
      key
    ]!;
  const sizes = inputs.quantities(others, options, measured);
  const { gpus } = measured;
  const evenSize = [gpusPerNode.fallback, 4, 2, 1].find((size) => (gpus ?? 0) % size === 0)!;
  const nodeSize = choose('gpusPerNode', gpusPerNode, evenSize, measured.gpusPerNode);
  const replica = sizes.tensor * sizes.pipeline;
  const least = choose('minNodes', minNodes, Math.ceil(replica / nodeSize));
  let enough = Math.max(nodes.fallback, ((options.failures ?? failures.fallback) + 1) * least);
  while ((enough * nodeSize) % replica !== 0 && enough < LIMITS.planNodes) enough++;
  const all = choose(
    'nodes',
    nodes,
    enough,
    measured.nodes ?? (gpus && Math.ceil(gpus / nodeSize)),
  );
  const survivable = all < 2 * least ? 0 : failures.fallback;
  return {
    ...sizes,
    gpusPerNode: nodeSize,
    minNodes: least,
    nodes: all,
    failures: choose('failures', failures, survivable),
  };
}

export async function faults(
  options: OptionValues<typeof faultOptions>,
  context: Context,
): Promise<Plan> {
  const measured = await measure(options, context);
  const inputs = new Inputs();
  const model = faultModel(inputs, options, measured);
  const lost = inputs.pick(
    'lost',
    options.lost,
    measured.lostRank === undefined
      ? undefined
      : [Math.floor(measured.lostRank / model.gpusPerNode)],
    [0],
  );
  inputs.state(
    'model',
    'ranks in tensor-data-pipeline order, equal layers, one stage a node, free communication',
  );
  return planOf('faults', 'Faults', planFaults(model, lost), inputs, options.maxRows);
}

export async function sync(
  options: OptionValues<typeof syncOptions>,
  context: Context,
): Promise<Plan> {
  const inputs = new Inputs();
  const model = inputs.quantities(syncQuantities, options, {});
  if (options.stepSeconds.length + options.job.length === 0)
    throw new UsageError("Give a job, or each rank's step time as --step-seconds 1,1,1.4.");
  const { times, origin } =
    options.stepSeconds.length > 0
      ? { times: new Map(options.stepSeconds.map((time, rank) => [rank, [time]])), origin: '' }
      : await onTrace({ trace: options.job }, context, rankTimes);
  if (times.size < 2)
    throw new UserError(
      "This needs the step times of two ranks or more. Give their profiles, logs with each rank's steps, or --step-seconds.",
    );
  inputs.pick('stepSeconds', options.stepSeconds.join(), origin, '');
  inputs.state('model', "ranks' times are independent, and a parameter server is no bottleneck");
  return planOf('sync', 'Synchronisation', planSync(model, times), inputs, options.maxRows);
}

export async function ring(
  options: OptionValues<typeof ringOptions>,
  context: Context,
): Promise<Plan> {
  const { text } = decodeText(await readWithin('ringBytes', options.matrix, context.cwd));
  const { matrix, names } = parseMatrix(text, options.matrix);
  const inputs = new Inputs();
  inputs.pick('matrix', options.matrix, undefined, '');
  inputs.state('model', 'links do not share capacity, and a ring runs at the speed of its slowest');
  return planOf('ring', 'Ring order', planRing(matrix, names), inputs, options.maxRows);
}

export function layout(options: OptionValues<typeof layoutOptions>): Plan {
  const inputs = new Inputs();
  const model = {
    shape: inputs.pick('shape', options.shape, undefined, []),
    grid: inputs.pick('grid', options.grid, undefined, []),
    distribution: inputs.pick('distribution', options.distribution, undefined, ['block']),
    order: inputs.pick('order', options.order, undefined, 'row'),
  };
  inputs.state('model', 'the first block is on process 0');
  return planOf(
    'layout',
    'Array layout',
    planLayout(model, options.index),
    inputs,
    options.maxRows,
  );
}
