import { expect, jest, test } from '@jest/globals';
import fc from 'fast-check';
import { bestInterval, goodputAt } from '../../src/analysis/plan/checkpoint.js';
import {
  type Algorithm,
  ALGORITHMS,
  allReduceSeconds,
} from '../../src/analysis/plan/collective-time.js';
import { lossOf, planFaults, quickest } from '../../src/analysis/plan/faults.js';
import { localLength, locate, planLayout } from '../../src/analysis/plan/layout.js';
import { parseMatrix } from '../../src/analysis/plan/matrix.js';
import { bestRing, linksOf, planRing } from '../../src/analysis/plan/ring.js';
import { planScale, project, type ScaleModel } from '../../src/analysis/plan/scale.js';
import { expectedSlowest, planSync } from '../../src/analysis/plan/sync.js';
import { sum } from '../../src/io/totals.js';
import { range } from './job/support.js';

jest.setTimeout(120_000);

const SEEDED = { seed: 11, numRuns: 60 };
const between = (min: number, max: number) => fc.integer({ min, max });

/** A round's messages, as sender, receiver and the share of the data in each. */
function rounds(algorithm: Algorithm, ranks: number): [number, number, number][][] {
  const all = range(0, ranks);
  if (algorithm === 'ring')
    return range(0, 2 * ranks - 2).map(() =>
      all.map((rank) => [rank, (rank + 1) % ranks, 1 / ranks]),
    );
  const gaps = range(0, 8).map((power) => 2 ** power);
  const core = gaps.findLast((gap) => gap <= ranks)!;
  const inward: [number, number, number][][] =
    algorithm === 'tree'
      ? gaps.map((gap) =>
          all.filter((rank) => rank % (2 * gap) === gap).map((rank) => [rank, rank - gap, 1]),
        )
      : [
          all.slice(core).map((rank) => [rank, rank - core, 1]),
          ...gaps
            .filter((gap) => gap < core)
            .map((gap) =>
              range(0, core).map((rank): [number, number, number] => [rank, rank ^ gap, 0.5 / gap]),
            ),
        ];
  return [
    ...inward,
    ...inward
      .toReversed()
      .map((round) =>
        round.map(([from, to, share]): [number, number, number] => [to, from, share]),
      ),
  ];
}

test.each(ALGORITHMS)(
  '%s takes as long as its rounds, played out until every rank has all',
  (algorithm) => {
    for (const ranks of range(1, 20)) {
      let known = range(0, ranks).map((rank) => 1 << rank);
      let time = 0;
      for (const round of rounds(algorithm, ranks)) {
        const next = [...known];
        for (const [from, to] of round) next[to]! |= known[from]!;
        known = next;
        time += Math.max(0, ...round.map(([, , share]) => 3 + (1000 * share) / 10));
      }
      expect(new Set(known)).toEqual(new Set([2 ** ranks - 1]));
      expect(
        allReduceSeconds(algorithm, ranks, 1000, { seconds: 3, bytesPerSecond: 10 }),
      ).toBeCloseTo(time);
    }
  },
);

/** When the last micro-batch leaves a pipeline whose stages take these times. */
function pipelineTime(stages: number[], microBatches: number) {
  const free = stages.map(() => 0);
  for (let batch = 0; batch < microBatches; batch++)
    for (const [stage, time] of stages.entries())
      free[stage] = Math.max(free[stage]!, free[stage - 1] ?? 0) + time;
  return free.at(-1)!;
}

const MODEL: ScaleModel = {
  parameters: 12e9,
  layers: 24,
  hidden: 4096,
  sequence: 1000,
  batch: 48,
  microBatch: 1,
  gpusPerNode: 8,
  memoryGb: 80,
  tflops: 72,
  latencyUs: 0,
  bandwidthGbps: 1e12,
  nodeBandwidthGbps: 1e12,
  algorithm: 'ring',
  overlap: 0,
  compression: 1,
  price: 2,
  mtbfHours: 5000,
  checkpointSeconds: 60,
  restartSeconds: 600,
};

test('the step time is that of a simulated pipeline', () => {
  // The whole model takes one second for a micro-batch.
  for (const [data, tensor, pipeline] of [
    [1, 1, 1],
    [2, 2, 4],
    [5, 1, 8],
  ] as const) {
    const simulated = pipelineTime(
      range(0, pipeline).map(() => 1 / tensor / pipeline),
      Math.ceil(48 / data),
    );
    expect(project(MODEL, { data, tensor, pipeline }).step_seconds).toBeCloseTo(simulated, 5);
  }
});

test('overlap and compression shorten the gradient exchange, as far as the backward pass goes', () => {
  const exposed = (changes: Partial<ScaleModel>) =>
    project({ ...MODEL, nodeBandwidthGbps: 1, ...changes }, { data: 2, tensor: 1, pipeline: 1 })
      .exposed_gradient_seconds;
  expect([{}, { compression: 4 }, { overlap: 0.5 }, { overlap: 1 }].map(exposed)).toEqual(
    [24, 6, 12, 8].map((time) => expect.closeTo(time)),
  );
});

test('scale chooses the fastest layout that fits, or says that none does', () => {
  const model = { ...MODEL, bandwidthGbps: 5, nodeBandwidthGbps: 50 };
  const all = [1, 2, 4, 8].flatMap((tensor) =>
    [1, 2, 4, 8, 16]
      .filter((pipeline) => tensor * pipeline <= 16)
      .map((pipeline) => project(model, { data: 16 / tensor / pipeline, tensor, pipeline })),
  );
  const fastest = Math.min(
    ...all.filter(({ fits }) => fits).map(({ step_seconds }) => step_seconds),
  );
  expect(planScale(model, [16]).metrics).toMatchObject({ step_seconds: fastest, fits: true });
  expect(planScale(model, [2]).summary).toContain('Nothing fits');
});

test('one GPU count is set among its neighbours, and several are taken as they are', () => {
  const counts = (given: number[]) =>
    (planScale(MODEL, given).tables!.best as { gpus: number }[]).map(({ gpus }) => gpus);
  expect([counts([8]), counts([8, 4])]).toEqual([
    [2, 4, 8, 16, 32, 64],
    [4, 8],
  ]);
});

test('a GPU count without a layout is named, and never answered by another', () => {
  expect(() => planScale(MODEL, [7], { tensor: 4 })).toThrow(/on 7 GPUs.*one on 28 or 56 GPUs/);
  expect(planScale(MODEL, [8, 7], { tensor: 4 }).summary).toMatch(/n 8 GPUs.*possible on 7 GPUs/);
});

test('goodput matches a simulation, and no other checkpoint interval beats the best', () => {
  const reliability = { mtbf: 3600, checkpoint: 120, restart: 300 };
  const interval = bestInterval(reliability);
  let state = 11;
  const lives = range(0, 50_000).map(
    () => -3600 * Math.log((state = (state * 48271) % 2147483647) / 2147483647),
  );
  const kept = sum(
    lives.map((life) => Math.floor(Math.max(0, life - 300) / (interval + 120)) * interval),
  );
  expect(goodputAt(interval, reliability)).toBeCloseTo(kept / sum(lives), 2);
  expect(
    Math.max(...range(1, 3600).map((other) => goodputAt(other, reliability))),
  ).toBeLessThanOrEqual(goodputAt(interval, reliability));
});

const FAULTS = {
  nodes: 4,
  gpusPerNode: 2,
  tensor: 2,
  pipeline: 2,
  failures: 1,
  minNodes: 2,
  layers: 6,
  microBatches: 16,
  stepSeconds: 1,
};

test('a lost node breaks its groups and strands the rest of its replica', () => {
  const { lost, stranded, groups } = lossOf(FAULTS, [1]);
  expect([lost, stranded]).toEqual([
    [2, 3],
    [6, 7],
  ]);
  expect(groups.map(({ kind, ranks }) => `${kind} ${ranks}`)).toEqual([
    'tensor 2-3',
    'data 0, 2',
    'data 1, 3',
    'pipeline 2, 6',
    'pipeline 3, 7',
  ]);
});

test('too few nodes for the failures asked for are refused', () => {
  expect(() => planFaults({ ...FAULTS, failures: 2 }, [0])).toThrow('3 pipelines of 2 nodes');
});

test('the chosen pipelines are as quick as any split of nodes and micro-batches', () => {
  fc.assert(
    fc.property(
      between(1, 3),
      between(0, 2),
      between(0, 4),
      between(3, 9),
      between(1, 12),
      (minNodes, failures, extra, layers, microBatches) => {
        const nodes = (failures + 1) * minNodes + extra;
        const time = (size: number, batches: number) =>
          pipelineTime(
            range(0, size).map((stage) => Math.floor((layers + stage) / size)),
            batches,
          );
        const brute = (left: number, batches: number, needed: number): number =>
          batches === 0 && left >= needed * minNodes
            ? 0
            : Math.min(
                ...range(minNodes, Math.max(minNodes, left + 1)).flatMap((size) =>
                  range(1, batches + 1).map((own) =>
                    Math.max(
                      time(size, own),
                      brute(left - size, batches - own, Math.max(0, needed - 1)),
                    ),
                  ),
                ),
              );
        const plan = quickest(
          { ...FAULTS, nodes, minNodes, failures, layers, microBatches },
          nodes,
          failures + 1,
        );
        expect(plan.time).toBe(brute(nodes, microBatches, failures + 1));
        expect(plan.pipelines.length).toBeGreaterThan(failures);
        expect(sum(plan.pipelines)).toBeLessThanOrEqual(nodes);
      },
    ),
    SEEDED,
  );
});

test('the synchronous step is the mean, over every combination, of the slowest rank', () => {
  fc.assert(
    fc.property(
      fc.array(fc.array(between(1, 6), { minLength: 1, maxLength: 4 }), {
        minLength: 1,
        maxLength: 4,
      }),
      (times) => {
        const slowest = times.reduce(
          (sofar, own) => sofar.flatMap((worst) => own.map((time) => Math.max(worst, time))),
          [0],
        );
        expect(expectedSlowest(times)).toBeCloseTo(sum(slowest) / slowest.length);
      },
    ),
    SEEDED,
  );
});

test('asynchronous time matches ranks that each take the next batch, and accuracy is disclaimed', () => {
  const paces = [1, 1.3, 2.9];
  const finishes = paces
    .flatMap((pace) => range(1, 3001).map((batch) => batch * pace))
    .sort((a, b) => a - b);
  const plan = planSync(
    { steps: 1000, switchAt: 0.25, exchangeSeconds: 0, switchSeconds: 7 },
    new Map(paces.map((pace, rank) => [rank, [pace]])),
  );
  const expected = [2900, 725 + 7 + finishes[2249]!, finishes[2999]!];
  expect(plan.tables!.modes).toMatchObject(
    expected.map((seconds) => ({ seconds: expect.closeTo(seconds, -0.6) })),
  );
  expect(plan.summary).toContain('does not predict accuracy');
});

const orders = (nodes: number[]): number[][] =>
  nodes.length === 0
    ? [[]]
    : nodes.flatMap((node) =>
        orders(nodes.filter((other) => other !== node)).map((rest) => [node, ...rest]),
      );

test('no order of the nodes has a faster slowest link', () => {
  const matrices = between(2, 6).chain((size) =>
    fc.array(fc.array(between(0, 9), { minLength: size, maxLength: size }), {
      minLength: size,
      maxLength: size,
    }),
  );
  fc.assert(
    fc.property(matrices, (matrix) => {
      const slowest = (order: number[]) => Math.min(...linksOf(matrix, order));
      expect(bestRing(matrix).toSorted()).toEqual([...matrix.keys()]);
      expect(slowest(bestRing(matrix))).toBe(Math.max(...orders([...matrix.keys()]).map(slowest)));
    }),
    SEEDED,
  );
});

test('the search finds a fast ring hidden among 40 nodes with faster dead ends', () => {
  const link = (from: number, to: number) =>
    to === (from + 7) % 40 ? 50 : from % 8 === 0 && to === (from + 3) % 40 ? 90 : 5;
  const matrix = range(0, 40).map((from) => range(0, 40).map((to) => link(from, to)));
  expect(planRing(matrix, range(0, 40).map(String)).metrics).toMatchObject({
    slowest_link: 50,
    upper_bound: 50,
  });
});

test.each([
  '0,1.5\n2,0',
  '0,1.5,\n2,0,',
  ',a,b\r\na,,1.5\r\nb,2,\r\n',
  'a;b\n0;1,5\n2;0',
  '# GB/s\na X 1.5\nb 2 X',
  ',0,1\n0,0,1.5\n1,2,0',
])('the matrix %j is read', (text) => {
  expect(parseMatrix(text, 'm.csv').matrix).toEqual([
    [0, 1.5],
    [2, 0],
  ]);
});

test.each(['', '0,1,2\n1,0,2', '0,-1\n1,0', '0,1\nfast,0', ',b,a\na,1,0\nb,0,2'])(
  'the matrix %j is refused',
  (text) => {
    expect(() => parseMatrix(text, 'm.csv')).toThrow(/^m\.csv: /);
  },
);

test('owners and local indices are those of dealing the blocks out', () => {
  fc.assert(
    fc.property(
      fc.record({ length: between(1, 60), processes: between(1, 6), block: between(1, 9) }),
      (axis) => {
        const hands = range(0, axis.processes).map((): number[] => []);
        const deck = range(0, axis.length);
        for (let turn = 0; deck.length > 0; turn++)
          hands[turn % axis.processes]!.push(...deck.splice(0, axis.block));
        for (const [owner, hand] of hands.entries()) {
          expect(localLength(axis, owner)).toBe(hand.length);
          expect(hand.map((index) => locate(axis, index))).toEqual(
            hand.map((_, local) => ({ owner, local })),
          );
        }
      },
    ),
    SEEDED,
  );
});

test.each(['row', 'column'] as const)(
  'in %s order every element of a grid has a place of its own',
  (order) => {
    const model = { shape: [5, 7], grid: [2, 3], distribution: ['block', '2'], order };
    const places = range(0, 35).map(
      (at) => planLayout(model, [at % 5, Math.floor(at / 5)]).metrics!,
    );
    const processes = planLayout(model).tables!.processes as { rank: number; elements: number }[];
    expect(places.map(({ owner, local_offset }) => `${owner} ${local_offset}`).sort()).toEqual(
      processes
        .flatMap(({ rank, elements }) => range(0, elements).map((offset) => `${rank} ${offset}`))
        .sort(),
    );
    expect(places[0]!.imbalance).toBeCloseTo(9 / (35 / 6) - 1);
  },
);

test('nodes too few for two pipelines all go into one', () => {
  expect(planFaults(FAULTS, [0]).tables!.plans).toMatchObject([
    { pipelines: '2 × 2' },
    { pipelines: '1 × 3', spare_nodes: 0 },
  ]);
});
