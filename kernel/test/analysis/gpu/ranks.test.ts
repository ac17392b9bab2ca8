import { expect, test } from '@jest/globals';
import { call, cells, found, kernel, launch, profile, ranks, section } from './support.js';

const collective = (name: string, ts: number, dur: number, args: object = {}) =>
  kernel('ncclDevKernel_Generic', ts, dur, {
    'Collective name': name,
    dtype: 'Float',
    'In msg nelems': 250_000,
    'Out msg nelems': 1_000_000,
    'Group size': 4,
    'Process Group Name': '0',
    'Process Group Ranks': '[0, 1, 2, 3]',
    ...args,
  });
const four = (events: (rank: number) => object[]) => ranks([0, 1, 2, 3].map(events));

test('latency is the shortest kernel, and the last rank to arrive holds the others up', async () => {
  const arrivals = [0, 100, 900, 200];
  const finding = await found(
    'collectives',
    four((rank) => [collective('allreduce', arrivals[rank]!, 1000 + rank - arrivals[rank]!)]),
  );
  expect(finding.tables.matched).toMatchObject([
    { id: '0_0', latency_us: 102, start_skew_us: 900, end_skew_us: 3, first_rank: 0, last_rank: 2 },
  ]);
  expect(cells(finding, 'ranks', 'wait_ms').flat()).toEqual([0.9, 0.8, 0, 0.7]);
  expect(finding).toMatchObject({
    severity: 'warning',
    summary: expect.stringMatching(/^Rank 2 .*holds the others up/),
  });
});

test('each operation has its bytes and its bus factor', async () => {
  const names = [
    'allreduce_coalesced',
    '_allgather_base',
    'reduce_scatter_tensor_coalesced',
    'all_to_all',
    'broadcast',
  ];
  const finding = await found(
    'collectives',
    four(() => names.map((name, index) => collective(name, 1000 * index, 100))),
  );
  expect(cells(finding, 'matched', 'operation', 'bytes', 'algbw_gbps', 'busbw_gbps')).toEqual([
    ['all_reduce', 1e6, 10, 15],
    ['all_gather', 4e6, 40, 30],
    ['reduce_scatter', 1e6, 10, 7.5],
    ['all_to_all', 1e6, 10, 7.5],
    ['broadcast', 1e6, 10, 10],
  ]);
  expect(finding.severity).toBe('info');
});

test('groups are numbered apart, even where they share a name', async () => {
  const pair = (rank: number) => ({
    'Process Group Name': '1',
    'Group size': 2,
    'Process Group Ranks': rank < 2 ? '[0, 1]' : '[2, 3]',
  });
  const finding = await found(
    'collectives',
    four((rank) => [
      collective('allreduce', rank < 2 ? 0 : 500, 10, pair(rank)),
      collective('allreduce', 100, 10),
    ]),
  );
  expect(cells(finding, 'matched', 'id', 'ranks', 'start_skew_us')).toEqual([
    ['1_0', 2, 0],
    ['0_0', 4, 0],
    ['1_0', 2, 0],
  ]);
});

test("each file's base time is added before ranks are compared", async () => {
  const file = (base: string, ts: number) =>
    profile([kernel('nccl', ts, 50)]).replace('{', `{"baseTimeNanoseconds": ${base},`);
  const finding = await found('collectives', {
    'rank0.json': file('1700000000000000000', 1000),
    'rank1.json': file('1700000000001000001', 0),
  });
  expect(cells(finding, 'matched', 'start_skew_us', 'last_rank')).toEqual([[0.001, 1]]);
});

test('an older trace takes the operation and size from the annotation around the launch', async () => {
  const events = [
    section('nccl:all_reduce', 0, 5, { 'Input Dims': [[10, 100]], 'Input type': ['c10::Half'] }),
    launch(1, 1),
    kernel('ncclKernel', 10, 2, { correlation: 1 }),
  ];
  expect((await found('collectives', ranks([events, events]))).tables.matched).toMatchObject([
    { id: '0', operation: 'all_reduce', bytes: 2000, busbw_gbps: 1 },
  ]);
});

test('without a stated group, no bus bandwidth is claimed while ranks are missing', async () => {
  const events = [
    section('nccl:all_reduce', 0, 5, { 'Input Dims': [[500]], 'Input type': ['float'] }),
    launch(1, 1),
    kernel('ncclKernel', 10, 2, { correlation: 1 }),
  ];
  const file = (rank: number) => profile(events, { distributedInfo: { rank, world_size: 128 } });
  const finding = await found('collectives', { 'a.json': file(0), 'b.json': file(1) });
  expect(cells(finding, 'matched', 'algbw_gbps', 'busbw_gbps')).toEqual([[1, null]]);
});

test('an uneven all-to-all has a bandwidth for each rank and none for the whole', async () => {
  const finding = await found(
    'collectives',
    four((rank) => [collective('all_to_allv', 0, 100, { 'In msg nelems': 25_000 * (rank + 1) })]),
  );
  expect(cells(finding, 'kernels', 'own_algbw_gbps').flat()).toEqual([1, 2, 3, 4]);
  expect(finding).toMatchObject({ severity: 'info', tables: { matched: [{ algbw_gbps: null }] } });
});

test.each<[string, (rank: number) => object[], string]>([
  [
    'a rank lacks a call',
    (rank) => [0, 50].slice(0, rank === 3 ? 1 : 2).map((ts) => collective('allreduce', ts, 10)),
    'A rank is missing from 1',
  ],
  [
    'sizes differ',
    (rank) => [collective('allreduce', 0, 10, { 'In msg nelems': rank })],
    'disagree',
  ],
  ['clocks differ', (rank) => [collective('allreduce', 1000 * rank, 10)], 'the clocks differ'],
])('it warns when %s', async (_, events, text) => {
  expect(await found('collectives', four(events))).toMatchObject({
    severity: 'warning',
    summary: expect.stringContaining(text),
  });
});

test('with one rank of several, bandwidth is a lower bound', async () => {
  const { summary } = await found('collectives', {
    'a.json': profile([collective('allreduce', 0, 100)], {
      distributedInfo: { rank: 0, world_size: 4 },
    }),
  });
  expect(summary).toContain('at least 15 GB/s (10^9 bytes). The trace has 1 of 4 ranks.');
});

test('a relative score weighs each common kernel by its time, and names rank and node', async () => {
  const shared = [kernel('nccl', 0, 500), kernel('instant', 0, 0)];
  const fast = [
    ...shared,
    kernel('a', 0, 10),
    kernel('b', 0, 10),
    kernel('a', 0, 999, { grid: [2, 1, 1] }),
  ];
  const slow = [...shared, kernel('a', 0, 30), kernel('a', 0, 50), kernel('b', 0, 20)];
  const finding = await found('stragglers', {
    'rank0.json': profile(fast),
    'rank1.json': profile(slow, { host_name: 'node-b' }),
  });
  expect(cells(finding, 'ranks', 'gpu_relative', 'common_kernels')).toEqual([
    [1, 2],
    [0.3, 2],
  ]);
  expect(finding).toMatchObject({
    severity: 'warning',
    summary: '1 slow GPU: the lowest score is 0.30, on rank 1 (node node-b).',
  });
});

const steps = (...durations: number[]) =>
  durations.flatMap((dur, step) => [
    section(`ProfilerStep#${step}`, 1000 * step, 1000),
    section('load', 1000 * step + 100, dur),
    ...call('aten::x', 1000 * step, 'k', dur),
  ]);

test("an individual score sets a window against the rank's best so far", async () => {
  const finding = await found('stragglers', steps(40, 20, 80));
  expect(cells(finding, 'windows', 'gpu_individual').flat()).toEqual([1, 1, 0.25]);
  expect(cells(finding, 'stragglers', 'check', 'score')).toEqual([
    ['straggler_gpus_individual', 0.25],
    ['straggler_sections_individual', 0.25],
  ]);
});

test('a score of exactly 0.75 passes, and each threshold is its own', async () => {
  const files = ranks([steps(30), steps(40)]);
  expect((await found('stragglers', files)).tables.stragglers).toEqual([]);
  const strict = await found('stragglers', files, 'stragglers.straggler_sections_relative=0.8');
  expect(cells(strict, 'stragglers', 'check', 'rank', 'section')).toEqual([
    ['straggler_sections_relative', 1, 'load'],
  ]);
});

test('a section takes the lower of two middle values, and a kernel their mean', async () => {
  const finding = await found('stragglers', ranks([steps(10, 10), steps(30, 10)]));
  expect(cells(finding, 'sections', 'relative').flat()).toEqual([1, 1]);
  expect(cells(finding, 'ranks', 'gpu_relative').flat()).toEqual([1, 0.5]);
});

test('a rank whose section is long because it waits is not blamed', async () => {
  const rank = (arrival: number) => [
    section('forward', arrival, 1000 - arrival),
    kernel('k', arrival, 1),
    kernel('nccl', arrival, 1000 - arrival),
  ];
  expect((await found('stragglers', ranks([rank(0), rank(900)]))).summary).toContain(
    'may be the victim',
  );
});

test('where one process drives several GPUs, each is scored', async () => {
  const finding = await found('stragglers', [
    kernel('k', 0, 10, { device: 0 }),
    kernel('k', 0, 20, { device: 1 }),
  ]);
  expect(cells(finding, 'ranks', 'device', 'gpu_relative')).toEqual([
    [0, 1],
    [1, 0.5],
  ]);
});
