import { readFileSync } from 'node:fs';
import { expect, jest, test } from '@jest/globals';
import { samplePath, testWithSamples } from '../../support/index.js';
import { clock, findingOf, range, stepLine } from './support.js';

jest.setTimeout(120_000);

const sample = (name: string) => ({ [name]: readFileSync(samplePath(`traces/${name}`)) });

test("phases go by position and pool the hosts' lines", async () => {
  const host = (seconds: number) =>
    range(100, 118).map((step) => stepLine(step, step < 105 ? 10 : seconds));
  const { tables, metrics, summary } = await findingOf(
    'tgs',
    { 'a.log': host(1), 'b.log': host(2) },
    { set: ['tgs.peak_tflops=300'] },
  );
  expect(tables.phases).toMatchObject([
    { phase: 'warmup', count: 10, mean: 100 },
    { phase: 'steady', count: 20, mean: 750, std: expect.closeTo(250) },
    { phase: 'tail', count: 6 },
  ]);
  expect(metrics.mfu_percent).toBe(25);
  expect(summary).toContain('falls to 66.7%');
});

test('periodic slow steps and a loss that is not finite are reported', async () => {
  const log = range(0, 70).map((step) =>
    stepLine(step, step % 20 === 0 ? 3 : 1, step > 64 ? 'nan' : '2'),
  );
  const { metrics, summary } = await findingOf('tgs', { log });
  expect(metrics).toMatchObject({ slow_steps: 3, slow_period: 20 });
  expect(summary).toContain('not finite at step 65');
});

test("Ray's worker logs are preferred only where the Slurm log is cut short", async () => {
  const lines = (steps: number, seconds: number) =>
    range(0, steps).map((step) => stepLine(step, seconds));
  const steady = async (slurmSteps: number) =>
    (await findingOf('tgs', { log: lines(slurmSteps, 1), 'ray_logs/a/worker-1.out': lines(20, 2) }))
      .metrics.steady_mean;
  expect([await steady(8), await steady(20)]).toEqual([500, 1000]);
});

test("fairseq's words a second are shared among its devices", async () => {
  const inner = (step: number) =>
    `${clock(step)} | INFO | train_inner | {"epoch": 1, "loss": "4.5", "wps": "8000", "ups": "0.5", "wpb": "16000", "num_updates": "${step}00"}`;
  const log = [
    `${clock(0)} | INFO | fairseq_cli.train | training on 4 devices (GPUs/TPUs)`,
    ...range(1, 17).map(inner),
  ];
  expect((await findingOf('tgs', { log })).metrics).toMatchObject({
    steady_mean: 2000,
    step_seconds: 2,
    last_loss: 4.5,
  });
});

testWithSamples('a real MaxText log has the reference rate', async () => {
  const { metrics } = await findingOf('tgs', sample('maxtext/deepseek2-16b-v5p.log'));
  expect(metrics).toMatchObject({
    steady_mean: expect.closeTo(8671.7504),
    steady_std: expect.closeTo(0.8875),
  });
});

const hlo = (trips: string) => `HloModule jit_step, is_scheduled=true

%wrapped (p: f32[8]) -> f32[2] {
  %p = f32[8]{0} parameter(0)
  ROOT %rs = f32[2]{0} reduce-scatter(%p), replica_groups=[2,4]<=[8], dimensions={0}
}

%inner (q: bf16[4]) -> bf16[4] {
  %q = bf16[4]{0:T(8,128)(2,1)} parameter(0)
  %ag = (bf16[4]{0}, bf16[16]{0}) all-gather-start(%q), replica_groups={{0,1,2,3}}
  %agd = bf16[16]{0} all-gather-done(%ag)
}

%outer (r: f32[8]) -> f32[8] {
  %r = f32[8]{0} parameter(0)
  %s = ((f32[8]{0}), f32[2]{0}) async-start(%r), calls=%wrapped
  %d = f32[2]{0} async-done(%s), calls=%wrapped
  %w = bf16[4]{0} while(%r), body=%inner, backend_config={"known_trip_count":{"n":"3"}}
}

%unused (u: f32[99]) -> f32[99] {
  %never = f32[99]{0} all-to-all(f32[99]{0} %u)
}

ENTRY %main (a: f32[8]) -> f32[8] {
  %a = f32[8]{0} parameter(0)
  %ar = (f32[8]{0}, f32[8]{0}) all-reduce(%a, /*index=1*/%a), replica_groups=mesh['x'=2,'y'=4] {'y'}
  ROOT %loop = f32[8]{0} while(%a), body=%outer${trips}
}
`;

test('HLO collectives are multiplied through nested loops and counted once', async () => {
  const { tables, metrics } = await findingOf('hlo_collectives', {
    'a.txt': hlo(', backend_config={"known_trip_count":{"n":"10"}}'),
  });
  expect(tables.instructions).toMatchObject([
    { operation: 'all_gather', bytes: 32, calls: 30, group_size: 4 },
    { operation: 'reduce_scatter', bytes: 32, calls: 10, group_size: 4 },
    { operation: 'all_reduce', bytes: 64, calls: 1, group_size: 4 },
  ]);
  expect(metrics).toMatchObject({ bytes_per_step: 1344, exact: true });
});

test('a loop without a trip count is flagged', async () => {
  expect((await findingOf('hlo_collectives', { 'a.txt': hlo('') })).summary).toContain(
    'unknown trip count',
  );
});

const SIZES = range(10, 28).map((power) => 2 ** power);
const nccl = (wrong = 0) => [
  ...range(0, 4).map((rank) => `#  Rank ${rank} Group 0 Pid 1 on a device 0`),
  '# size count type redop root time algbw busbw #wrong time algbw busbw #wrong',
  'a:1:1 [0] NCCL INFO Launch mode Parallel',
  ...SIZES.map((bytes) => `${bytes} 1 float sum -1 ${100 + bytes / 1e4} 10 15 0 1 1 1 ${wrong}`),
];

test('back ends are fitted, and cross where their lines do', async () => {
  const gloo = [
    'Algorithm:   allreduce_ring',
    'Options:     processes=4, inputs=1',
    '   elements   min (us)   p50 (us)   p99 (us)   max (us)   avg (GB/s)  samples',
    ...SIZES.map((bytes) => `${bytes / 4} 1 ${10 + bytes / 1e3} 1 1 1 1`),
  ];
  const { tables } = await findingOf('collective_benchmark', { gloo, nccl: nccl() });
  expect(tables.fits).toMatchObject([
    { operation: 'all_reduce', latency_us: expect.closeTo(10), bandwidth_gbps: expect.closeTo(1) },
    {
      operation: 'all_reduce',
      latency_us: expect.closeTo(100),
      bandwidth_gbps: expect.closeTo(10),
    },
  ]);
  expect(tables.crossovers!.map(({ faster }) => faster)).toEqual(['gloo gloo', 'nccl nccl']);
  expect(Number(tables.crossovers![1]!.from_bytes) / 100_000).toBeCloseTo(1, 1);
});

test("MSCCL++'s half-empty rows are read under mpirun's tags", async () => {
  const lines = [
    '# Initializing MSCCL++',
    '#  size  count  time  algbw  busbw  #wrong  time  algbw  busbw  #wrong',
    '  4096  128            20.5  0.20  0.18  0',
  ];
  const { tables } = await findingOf('collective_benchmark', {
    alltoall: lines.map((line) => `[1,0]<stdout>:${line}`),
  });
  expect(tables.sizes).toMatchObject([
    { curve: 'mscclpp alltoall', operation: 'all_to_all', time_us: 20.5 },
  ]);
});

test('wrong results are an error', async () => {
  expect((await findingOf('collective_benchmark', { nccl: nccl(3) })).severity).toBe('error');
});

test("a run's collectives are set against the curve", async () => {
  const args = {
    device: 0,
    stream: 7,
    'Collective name': 'allreduce',
    dtype: 'Float',
    'In msg nelems': 2 ** 18,
    'Group size': 4,
  };
  const kernel = {
    ph: 'X',
    cat: 'kernel',
    name: 'ncclDevKernel',
    pid: 0,
    tid: 7,
    ts: 1,
    dur: 3 * (100 + 2 ** 20 / 1e4),
    args,
  };
  const { metrics, severity } = await findingOf('collective_benchmark', {
    nccl: nccl(),
    'rank0.json': JSON.stringify({ traceEvents: [kernel] }),
  });
  expect([metrics.run_slowdown, severity]).toEqual([expect.closeTo(3), 'warning']);
});

testWithSamples('a real nccl-tests table is read whole', async () => {
  const { tables } = await findingOf(
    'collective_benchmark',
    sample('nccl-tests/nccl_allreduce.log'),
  );
  expect(tables.sizes).toHaveLength(34);
  expect(tables.sizes!.at(-1)).toMatchObject({ ranks: 8, bytes: 2 ** 33, busbw_gbps: 235.26 });
});

test("Megatron's steps give tokens from the batch, the sequence and the ranks", async () => {
  const line = (step: number) =>
    ` [2019-03-02 08:00:${10 + step}] iteration ${step * 10}/ 500 | consumed samples: 1 | elapsed time per iteration (ms): 2000.0 | throughput per GPU (TFLOP/s/GPU): 150.5 | global batch size:    32 | lm loss: 7.5E+00 | number of nan iterations:   0 |`;
  const { metrics } = await findingOf('tgs', {
    'run.txt': [
      'using world size: 8, data-parallel size: 8',
      '  seq_length ........ 1000',
      '  retriever_seq_length ........ 256',
      ...range(1, 20).map(line),
    ],
  });
  expect(metrics).toMatchObject({
    steady_mean: 2000,
    step_seconds: 2,
    tflops: 150.5,
    last_loss: 7.5,
  });
});

test('a benchmark that failed quotes its first error', async () => {
  const lines = [
    ...nccl().slice(0, 5),
    'a: Test NCCL failure common.cu:1',
    'srun: error: a: task 1: Killed',
  ];
  expect(await findingOf('collective_benchmark', { nccl: lines })).toMatchObject({
    severity: 'error',
    summary: 'nccl failed: "a: Test NCCL failure common.cu:1".',
  });
});

test('a benchmark on one rank is a warning', async () => {
  const { severity, summary } = await findingOf('collective_benchmark', {
    nccl: nccl().toSpliced(1, 3),
  });
  expect([severity, summary]).toEqual(['warning', expect.stringContaining('one rank')]);
});
