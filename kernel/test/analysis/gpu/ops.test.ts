import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { tensileName } from '../../../src/analysis/gpu/tensile.js';
import { shortName } from '../../../src/analysis/phrases.js';
import { call, cells, found, kernel, launch, op, profile, ranks } from './support.js';

test('a kernel belongs to the innermost op that encloses its launch on the same thread', async () => {
  const place = fc.record({ ts: fc.nat(300), dur: fc.nat(60), tid: fc.nat(1) });
  const ops = fc
    .sample(place, { seed: 8, numRuns: 60 })
    .map((each, index) => ({ ...each, name: `op${index}` }));
  const launches = fc.sample(place, { seed: 9, numRuns: 150 });
  const expected = launches.map(({ ts, tid }, index) => {
    const around = ops.filter(
      (each) => each.tid === tid && each.ts <= ts && ts + 1 <= each.ts + each.dur,
    );
    const innermost = around
      .sort((left, right) => left.ts - right.ts || right.dur - left.dur)
      .at(-1);
    return [`k${index}`, innermost?.name ?? 'cudaLaunchKernel'];
  });
  const finding = await found('short_kernels', [
    ...ops.map(({ name, ts, dur, tid }) => op(name, ts, dur, {}, tid)),
    ...launches.flatMap(({ ts, tid }, correlation) => [
      launch(correlation, ts, undefined, tid),
      kernel(`k${correlation}`, 500, 1, { correlation }),
    ]),
  ]);
  expect(cells(finding, 'kernels', 'kernel', 'owner').sort()).toEqual(expected.sort());
});

test("an op's time is the union of its kernels", async () => {
  const events = [
    op('aten::x', 0, 9),
    launch(1, 1),
    launch(2, 3),
    kernel('a', 10, 10, { correlation: 1 }),
    kernel('b', 15, 10, { correlation: 2, stream: 8 }),
  ];
  expect(cells(await found('gpu_ops', events), 'ops', 'op', 'calls', 'total_us')).toEqual([
    ['aten::x', 1, 15],
  ]);
});

test('a graph launch owns all of its kernels, which are listed by name', async () => {
  const events = [
    launch(1, 0, 'hipGraphLaunch'),
    ...['gemm', 'gemm', 'rms_norm'].map((name, index) =>
      kernel(name, 10 + 5 * index, 5, { correlation: 1 }),
    ),
  ];
  const finding = await found('gpu_ops', events);
  expect(cells(finding, 'ops', 'op', 'calls')).toEqual([['hipGraphLaunch', 1]]);
  expect(cells(finding, 'graph_kernels', 'kernel', 'calls')).toEqual([
    ['gemm', 2],
    ['rms_norm', 1],
  ]);
  expect(cells(finding, 'categories', 'category', 'total_us')).toEqual([
    ['gemm', 10],
    ['normalization', 5],
  ]);
});

test('External id links only the events that have no correlation', async () => {
  const finding = await found('gpu_ops', [
    ...call('aten::linked', 0, 'a', 30, { 'External id': 1 }),
    op('aten::other', 50, 5, { 'External id': 2 }),
    kernel('b', 60, 20, { 'external id': 2 }),
    kernel('c', 90, 10, { 'External id': 2, correlation: 77 }),
  ]);
  expect(cells(finding, 'ops', 'op', 'total_us')).toEqual([
    ['aten::linked', 30],
    ['aten::other', 20],
    ['(not linked)', 10],
  ]);
});

test('kernels are summed over the ranks, or for each on request', async () => {
  const files = ranks([[kernel('a', 0, 3), kernel('Memcpy HtoD', 5, 50)], [kernel('a', 0, 1)]]);
  expect(
    cells(await found('gpu_kernels', files), 'kernels', 'kernel', 'calls', 'total_us'),
  ).toEqual([['a', 2, 4]]);
  expect(
    cells(await found('gpu_kernels', files, 'by_rank=true'), 'kernels', 'rank', 'total_us'),
  ).toEqual([
    [0, 3],
    [1, 1],
  ]);
});

test('a short kernel is strictly under the threshold, in one of 100 bins', async () => {
  const events = [0.499, 0.5, 49.999, 50].map((dur) => kernel('k', 0, dur));
  const { metrics, tables } = await found('short_kernels', events, 'short_kernels.threshold_us=50');
  expect([metrics.short_kernels, tables.histogram!.length]).toEqual([3, 100]);
  expect(tables.histogram!.filter(({ kernels }) => kernels).map(({ from_us }) => from_us)).toEqual([
    0, 0.5, 49.5,
  ]);
});

const shaped = (dims: number[][], type = 'c10::Half') => ({
  'Input Dims': dims,
  'Input type': dims.map(() => type),
});

test('the four GEMM ops have the FLOPs and bytes of their shapes, and wrappers add nothing', async () => {
  const finding = await found('gemm', [
    op(
      'aten::linear',
      0,
      3,
      shaped([
        [2, 3],
        [5, 3],
      ]),
    ),
    ...call(
      'aten::mm',
      0,
      'k',
      40,
      shaped(
        [
          [2, 3],
          [3, 5],
        ],
        'double',
      ),
    ),
    ...call('aten::addmm', 100, 'k', 30, shaped([[5], [2, 3], [3, 5], [], []], 'float')),
    ...call(
      'aten::bmm',
      200,
      'k',
      20,
      shaped([
        [7, 2, 3],
        [7, 3, 5],
      ]),
    ),
    ...call(
      'aten::baddbmm',
      300,
      'k',
      10,
      shaped(
        [
          [7, 2, 5],
          [7, 2, 3],
          [7, 3, 5],
        ],
        'c10::Float8_e4m3fn',
      ),
    ),
    op(
      'aten::mm',
      400,
      2,
      shaped([
        [9, 9],
        [9, 9],
      ]),
    ),
    ...call('aten::mm', 500, 'k', 10),
  ]);
  expect(cells(finding, 'shapes', 'op', 'b', 'm', 'n', 'k', 'flops', 'bytes')).toEqual([
    ['aten::mm', 1, 2, 5, 3, 60, 8 * 31],
    ['aten::addmm', 1, 2, 5, 3, 70, 4 * 36],
    ['aten::bmm', 7, 2, 5, 3, 420, 7 * 2 * 31],
    ['aten::baddbmm', 7, 2, 5, 3, 490, 7 * 36],
  ]);
  expect(finding.metrics).toMatchObject({ total_flops: 1040, calls: 4, calls_without_shapes: 1 });
});

test('FLOPs beyond 2^53 are exact', async () => {
  const side = 2 ** 20 + 1;
  const { metrics } = await found(
    'gemm',
    call(
      'aten::mm',
      0,
      'k',
      5,
      shaped([
        [side, side],
        [side, side],
      ]),
    ),
  );
  expect(metrics.total_flops).toBe(2n * BigInt(side) ** 3n);
});

const onDevice = (name: string) => ({
  'trace.json': profile(
    call(
      'aten::mm',
      0,
      'k',
      100,
      shaped([
        [1000, 1000],
        [1000, 1000],
      ]),
    ),
    { deviceProperties: [{ id: 0, name }] },
  ),
});

test.each([
  ['NVIDIA A100-SXM4-80GB', 'devices.a100-80gb.memory_gbps'],
  ['NVIDIA A100-PCIE-40GB', 'devices.a100.memory_gbps'],
  ['NVIDIA RTX A1000', undefined],
])('the roofline of %s rests on %s', async (name, assumption) => {
  const { assumptions, metrics } = await found('gemm', onDevice(name));
  expect(assumptions[0]?.name).toBe(assumption);
  expect(metrics.roof_percent === null).toBe(assumption === undefined);
});

test("a user's device gives the roofline", async () => {
  const finding = await found('gemm', {
    ...onDevice('Acme Z9'),
    'pccx.toml':
      '[analysis.devices.z9]\nmatch = "Z9"\nmemory_gbps = 1000\ntflops = { fp16 = 80 }\n',
  });
  expect(cells(finding, 'shapes', 'tflops', 'roof_percent', 'roof')).toEqual([[20, 25, 'compute']]);
});

test('a device that the table lacks is refused with the nearest name', async () => {
  await expect(found('gemm', onDevice('x'), 'gemm.device=mi300')).rejects.toThrow(
    /has no "mi300".*mi300x/,
  );
});

test('the spread lists the widest shapes with the times of their fastest and slowest call', async () => {
  const mm = (side: number, ts: number, dur: number) =>
    call(
      'aten::mm',
      ts,
      'k',
      dur,
      shaped([
        [side, side],
        [side, side],
      ]),
    );
  const finding = await found(
    'gemm',
    [
      ...mm(2, 0, 10),
      ...mm(2, 1000, 90),
      ...mm(2, 3000, 5),
      ...mm(4, 4000, 10),
      ...mm(4, 5000, 20),
    ],
    'gemm.top_k=1',
  );
  expect(finding.tables.spread).toMatchObject([
    {
      m: 2,
      kernel_time_min_us: 5,
      kernel_time_max_us: 90,
      time_diff_us: 85,
      min_duration_timestamp_ms: 3.002,
      max_duration_timestamp_ms: 1.002,
    },
  ]);
});

test.each([
  ['Cijk_Alik_Bljk_BBS_MT64x16x32_MI16', true, false, '64x16x32'],
  ['Custom_Cijk_Ailk_Bjlk_MT256x128x64', false, true, '256x128x64'],
  ['sm90_gemm_MT64x16x32', null, null, null],
])('%s tells its transposes and tile', (name, transposed_a, transposed_b, tile) => {
  expect(tensileName(name)).toEqual({ transposed_a, transposed_b, tile });
});

test.each([
  ['void ns::(anonymous namespace)::scale<float, 4>(int, float*)', 'scale'],
  [
    'void at::native::vectorized_elementwise_kernel<4, at::native::FillFunctor<float>>(int)',
    'vectorized_elementwise_kernel<FillFunctor>',
  ],
  ['aten::mm', 'aten::mm'],
])('%s is %s for short', (name, short) => {
  expect(shortName(name)).toBe(short);
});
