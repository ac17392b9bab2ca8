/** What a lost node takes with it, and pipeline templates that carry on without it, after Oobleck. */
import type { DataRow } from '../../../../schemas/finding.js';
import { groupBy } from '../../io/groups.js';
import { UsageError } from '../../io/errors.js';
import { sum } from '../../io/totals.js';
import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { columnChart } from '../charts.js';
import { percent } from '../phrases.js';

export interface FaultModel {
  nodes: number;
  gpusPerNode: number;
  tensor: number;
  pipeline: number;
  failures: number;
  /** The fewest nodes that hold the model. */
  minNodes: number;
  layers: number;
  microBatches: number;
  stepSeconds: number;
}

/** `0-3, 8` */
function rangesText(sorted: readonly number[]): string {
  const runs = groupBy([...sorted.entries()], ([index, value]) => value - index);
  return [...runs.values()]
    .map((run) => (run.length > 1 ? `${run[0]![1]}-${run.at(-1)![1]}` : `${run[0]![1]}`))
    .join(', ');
}

/** Ranks are numbered as in Megatron: tensor fastest, then data, then pipeline. */
export function lossOf(
  model: FaultModel,
  lostNodes: readonly number[],
): { groups: DataRow[]; lost: number[]; stranded: number[] } {
  const { nodes, gpusPerNode, tensor, pipeline } = model;
  const stageSize = (nodes * gpusPerNode) / pipeline;
  const ranks = [...Array(nodes * gpusPerNode).keys()];
  const isLost = (rank: number): boolean => lostNodes.includes(Math.floor(rank / gpusPerNode));
  const groupOf = {
    tensor: (rank: number) => Math.floor(rank / tensor),
    data: (rank: number) => Math.floor(rank / stageSize) * tensor + (rank % tensor),
    pipeline: (rank: number) => rank % stageSize,
  };
  const groups = Object.entries(groupOf).flatMap(([kind, keyOf]) =>
    [...groupBy(ranks, keyOf)]
      .filter(([, members]) => members.length > 1 && members.some(isLost))
      .map(([group, members]) => ({
        kind,
        group,
        ranks: rangesText(members),
        lost: rangesText(members.filter(isLost)),
      })),
  );
  const replicaOf = (rank: number): number => Math.floor((rank % stageSize) / tensor);
  const lost = ranks.filter(isLost);
  const broken = new Set(lost.map(replicaOf));
  return {
    groups,
    lost,
    stranded: ranks.filter((rank) => !isLost(rank) && broken.has(replicaOf(rank))),
  };
}

/** Micro-batches that a pipeline, of one stage a node, finishes in `time`. The unit is one layer's time. */
function capacity(size: number, layers: number, time: number): number {
  return Math.floor((time - layers) / Math.ceil(layers / size)) + 1;
}

/** Consecutive sizes cover every node count. One that shortens no stage only wastes a node. */
function templatesOf({ nodes, failures, minNodes, layers }: FaultModel): number[] {
  const slowest = (size: number): number => Math.ceil(layers / size);
  // The second size is for when too few nodes are left for f + 1 pipelines.
  const largest = Math.max(nodes - failures * minNodes, Math.min(nodes, 2 * minNodes - 1));
  return Array.from({ length: largest - minNodes + 1 }, (_, index) => minNodes + index).filter(
    (size) => size === minNodes || slowest(size) < slowest(size - 1),
  );
}

/** The pipelines that finish most in `time`, at least `least` of them: a knapsack over nodes. */
function fullest(
  model: FaultModel,
  sizes: readonly number[],
  nodes: number,
  least: number,
  time: number,
): { done: number; pipelines: number[] } {
  // done[k][n] is the most for k or more pipelines on n nodes or fewer.
  const done = Array.from({ length: least + 1 }, (_, k) =>
    new Float64Array(nodes + 1).fill(k === 0 ? 0 : -Infinity),
  );
  const gains = sizes.map((size) => capacity(size, model.layers, time));
  const taking = (index: number, k: number, n: number): number =>
    (done[Math.max(0, k - 1)]![n - sizes[index]!] ?? -Infinity) + gains[index]!;
  for (const [k, row] of done.entries())
    for (let n = 1; n <= nodes; n++)
      for (let index = 0; sizes[index]! <= n; index++)
        row[n] = Math.max(row[n]!, taking(index, k, n));
  const pipelines: number[] = [];
  for (let [k, n] = [least, nodes]; done[k]![n]! > 0; k = Math.max(0, k - 1)) {
    pipelines.push(sizes.find((_, index) => taking(index, k, n) === done[k]![n])!);
    n -= pipelines.at(-1)!;
  }
  return { done: done[least]![nodes]!, pipelines };
}

/** The quickest way to run a step on `nodes`, in at least `least` pipelines. */
export function quickest(
  model: FaultModel,
  nodes: number,
  least: number,
): { time: number; pipelines: number[] } {
  const sizes = templatesOf(model);
  const { layers, microBatches, minNodes } = model;
  // No mix beats nodes that are never idle, and none need be slower than the smallest pipelines.
  let low = Math.max(layers, Math.floor((layers * microBatches) / nodes));
  let high =
    layers +
    Math.ceil(layers / minNodes) * (Math.ceil(microBatches / Math.floor(nodes / minNodes)) - 1);
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (fullest(model, sizes, nodes, least, middle).done >= microBatches) high = middle;
    else low = middle + 1;
  }
  return { time: low, pipelines: fullest(model, sizes, nodes, least, low).pipelines };
}

function check(model: FaultModel, lostNodes: readonly number[]): void {
  const { nodes, gpusPerNode, tensor, pipeline, failures, minNodes } = model;
  if ((nodes * gpusPerNode) % (tensor * pipeline) !== 0)
    throw new UsageError(`--tensor times --pipeline must divide the ${nodes * gpusPerNode} ranks.`);
  if (lostNodes.some((node) => node < 0 || node >= nodes))
    throw new UsageError(`--lost needs nodes from 0 to ${nodes - 1}.`);
  if (nodes < (failures + 1) * minNodes) {
    throw new UsageError(
      `To survive ${count(failures, 'failure')} takes ${failures + 1} pipelines of ${count(minNodes, 'node')}, and there are ${count(nodes, 'node')}. Lower --failures or --min-nodes.`,
    );
  }
}

export function planFaults(model: FaultModel, lostNodes: readonly number[]): Outcome {
  check(model, lostNodes);
  const { nodes, failures, minNodes, layers } = model;
  const { groups, lost, stranded } = lossOf(model, lostNodes);
  const plans = Array.from({ length: failures + 1 }, (_, failed) => {
    // Where too few nodes are left for f + 1 pipelines, the job goes on with less to spare.
    const least = Math.min(failures + 1, Math.floor((nodes - failed) / minNodes));
    return { failed, ...quickest(model, nodes - failed, least) };
  });
  const rows = plans.map(({ failed, time, pipelines }) => ({
    failed,
    nodes: nodes - failed,
    pipelines: [...groupBy(pipelines, (size) => size)]
      .map(([size, same]) => `${same.length} × ${size}`)
      .join(' + '),
    spare_nodes: nodes - failed - sum(pipelines),
    survives_more: pipelines.length - 1,
    throughput: plans[0]!.time / time,
    step_seconds: (model.stepSeconds * time) / plans[0]!.time,
  }));
  const templates = templatesOf(model).map((size) => ({
    nodes: size,
    slowest_stage_layers: Math.ceil(layers / size),
    used: plans.some(({ pipelines }) => pipelines.includes(size)),
  }));
  const last = rows.at(-1)!;
  const isReplicaInNode = model.tensor * model.pipeline <= model.gpusPerNode;
  const sentences = [
    `Losing node ${lostNodes.join(', ')} takes ranks ${rangesText(lost)}, breaks ${count(groups.length, 'process group')} and strands ${count(stranded.length, 'other rank')}.`,
    failures > 0 &&
      `With ${count(templates.filter(({ used }) => used).length, 'pipeline template')}, the job keeps ${percent(last.throughput)} of its throughput after ${count(failures, 'failure')} (pipelines × nodes: ${last.pipelines}).`,
    nodes < 2 * minNodes &&
      `No second pipeline fits in ${count(nodes, 'node')}, so there is none to carry on.`,
    isReplicaInNode &&
      minNodes === 1 &&
      'This is for a model that fits in one node; for a larger one, give --tensor and --pipeline.',
  ];
  return {
    summary: sentences.filter(Boolean).join(' '),
    metrics: {
      lost_ranks: rangesText(lost),
      stranded_ranks: rangesText(stranded),
      broken_groups: groups.length,
      throughput_left: last.throughput,
    },
    tables: { plans: rows, templates, groups },
    charts: [
      columnChart(
        'Projected throughput after failures',
        rows,
        { field: 'failed', title: 'Nodes lost' },
        { field: 'throughput', title: 'Share of full throughput', axis: { format: '~%' } },
      ),
    ],
  };
}
