import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { call, cells, found, kernel, launch, profile, ranks, section } from './support.js';

const NAMES = {
  computation: ['add', 'MEMORY_COPY_LIKE', '__amd_rocclr_fillBufferAligned'],
  communication: ['ncclDevKernel', 'RcclRing', 'vllm::cross_device_reduce_1stage'],
  memcpy: ['Memcpy HtoD', 'MEMORY_COPY_DEVICE_TO_HOST', '__amd_rocclr_copyBufferRectAligned.kd'],
};

test('every time equals a count of the microseconds that are covered', async () => {
  const spans = fc.array(
    fc.record({
      name: fc.constantFrom(...Object.values(NAMES).flat()),
      ts: fc.nat(200),
      dur: fc.nat(40),
      stream: fc.nat(2),
    }),
    { minLength: 1, maxLength: 25 },
  );
  const devices = fc.sample(spans, { seed: 8, numRuns: 40 });
  const events = devices.flatMap((own, device) =>
    own.map(({ name, ts, dur, stream }) => kernel(name, ts, dur, { device, stream })),
  );
  const expected = devices.map((own, device) => {
    const covered = (...kinds: string[][]) =>
      new Set(
        own
          .filter(({ name }) => kinds.flat().includes(name))
          .flatMap(({ ts, dur }) => Array.from({ length: dur }, (_, at) => ts + at)),
      ).size;
    const { computation, communication, memcpy } = NAMES;
    const busy = covered(computation, communication, memcpy);
    const total =
      Math.max(...own.map(({ ts, dur }) => ts + dur)) - Math.min(...own.map(({ ts }) => ts));
    return {
      device,
      computation_ms: covered(computation) / 1000,
      exposed_comm_ms: (covered(computation, communication) - covered(computation)) / 1000,
      exposed_memcpy_ms: (busy - covered(computation, communication)) / 1000,
      busy_ms: busy / 1000,
      idle_ms: (total - busy) / 1000,
      total_ms: total / 1000,
      total_comm_ms: covered(communication) / 1000,
      total_memcpy_ms: covered(memcpy) / 1000,
    };
  });
  expect((await found('gpu_timeline', events)).tables.devices).toMatchObject(expected);
});

test('an event stamped 0 among epoch times leaves the others exact', async () => {
  const events = [
    kernel('add', 0, 1),
    kernel('add', 1.7e15, 0.003),
    kernel('nccl', 1.7e15, 0.01, { stream: 8 }),
  ];
  expect((await found('gpu_timeline', events)).metrics).toMatchObject({
    computation_ms: 0.001003,
    exposed_comm_ms: 0.000007,
  });
});

test('the summary says where the time goes, and how much communication is hidden', async () => {
  const { summary, metrics } = await found('gpu_timeline', [
    kernel('add', 0, 6000),
    kernel('nccl', 5000, 4000, { stream: 8 }),
    kernel('add', 10_000, 0),
  ]);
  expect(summary).toBe(
    "Of the GPU's 10 ms: 60% computation, 30% exposed communication, 10% idle. Computation hides 25% of communication.",
  );
  expect(metrics.comm_overlap_percent).toBe(25);
});

test('ranks are averaged by their mean, or on request by their geometric mean', async () => {
  const files = ranks([[kernel('add', 0, 1000)], [kernel('add', 0, 9000)]]);
  expect((await found('gpu_timeline', files)).metrics.total_ms).toBe(5);
  const { metrics } = await found('gpu_timeline', files, 'gpu_timeline.mean=geometric');
  expect(metrics.total_ms).toBeCloseTo(3, 12);
  expect(metrics.idle_ms).toBeCloseTo(1e-10, 15);
});

test('two files that claim one rank are both kept, with a warning', async () => {
  const claim = (dur: number) => profile([kernel('add', 0, dur)], { distributedInfo: { rank: 1 } });
  const finding = await found('gpu_timeline', { 'a.json': claim(1000), 'b.json': claim(2000) });
  expect(cells(finding, 'devices', 'rank', 'capture', 'source', 'total_ms')).toEqual([
    [1, 0, 'a.json', 1],
    [1, 1, 'b.json', 2],
  ]);
  expect(finding).toMatchObject({
    severity: 'warning',
    summary: expect.stringContaining('Several files claim rank 1'),
  });
});

test("ranks in their nodes' folders are one run", async () => {
  const file = profile([kernel('add', 0, 1)]);
  const { tables } = await found('gpu_timeline', {
    'node-a/rank0.json': file,
    'node-b/rank1.json': file,
  });
  expect(Object.keys(tables)).toEqual(['summary', 'devices']);
});

test('a sweep has one row for each configuration', async () => {
  const run = (dur: number) => [[kernel('add', 0, dur)], [kernel('add', 0, 3 * dur)]];
  const finding = await found('gpu_timeline', {
    ...ranks(run(2000), '256thread/nccl_28channels'),
    ...ranks(run(1000), '512thread/nccl_42channels'),
  });
  expect(cells(finding, 'configs', 'config', 'threads', 'channels', 'total_ms')).toEqual([
    ['256thread/nccl_28channels', 256, 28, 4],
    ['512thread/nccl_42channels', 512, 42, 2],
  ]);
  expect(finding.summary).toContain('the fastest is 512thread/nccl_42channels (2 ms)');
});

test('a kernel that covers the next on its stream is a warning', async () => {
  const finding = await found('gpu_timeline', [
    kernel('a', 0, 900),
    kernel('b', 100, 50),
    kernel('c', 110, 500, { stream: 8 }),
  ]);
  expect(finding).toMatchObject({ severity: 'warning', metrics: { overlapping_events: 1 } });
});

const WAITS = [
  ...[0, 1, 2].map((correlation) => launch(correlation, correlation)),
  kernel('first', 10, 10, { correlation: 0 }),
  kernel('queued', 25, 10, { correlation: 1 }),
  kernel('blocked', 135, 10, { correlation: 2 }),
  launch(3, 1140),
  kernel('late', 1145, 10, { correlation: 3 }),
  kernel('unlinked', 1157, 10, { correlation: 4 }),
];

test('each idle gap has one cause, and the causes add up to the idle time', async () => {
  const { metrics, range } = await found('gpu_idle', WAITS);
  expect(metrics).toEqual({
    idle_ms: 1.107,
    host_ms: 1,
    kernel_ms: 0.005,
    other_ms: 0.1,
    unknown_ms: 0.002,
  });
  expect(range).toMatchObject({ start: 145_000, stop: 1_145_000 });
});

test('launch delay runs from the end of the call to the start of the work', async () => {
  expect((await found('launch_delay', WAITS)).metrics).toMatchObject({
    launches: 4,
    median_delay_us: 16,
    max_delay_us: 132,
  });
});

test('work belongs to the step that launched it, however late it runs', async () => {
  const events = [
    section('ProfilerStep#4', 0, 100),
    section('ProfilerStep#5', 100, 100),
    launch(1, 50, 'cudaLaunchKernel', 2),
    kernel('late', 150, 1000, { correlation: 1 }),
    ...call('aten::add', 120, 'add', 20),
    ...call('aten::add', 300, 'after the last step', 20),
  ];
  expect(
    cells(await found('gpu_steps', events), 'steps', 'step', 'computation_ms', 'host_ms'),
  ).toEqual([
    [4, 1, 0.1],
    [5, 0.02, 0.1],
  ]);
});
