import { expect, test } from '@jest/globals';
import { categoryOf } from '../../../src/analysis/edge/profiles.js';
import { scratchFolder } from '../../support/index.js';
import { onContent } from '../../trace/support.js';
import { cells, findingsOf, found } from '../gpu/support.js';

const HEADER =
  'model_id,name,type,delegate_backend,start_us,end_us,duration_ms,pct_total,node_id,run_index,block';

/** Synthetic runs in which each operator takes a fixed share of the latency. */
function timeline(latencies: number[], convolution = 0.5) {
  const rows = latencies.flatMap((latency, run) =>
    (
      [
        ['Method::execute', '', 1],
        ['DELEGATE_CALL', '', convolution + 0.08],
        ['"Convolution (NHWC, F32) IGEMM #1"', 'XnnpackBackend', convolution / 2],
        ['"Convolution (NHWC, F32) IGEMM #2"', 'XnnpackBackend', convolution / 2],
        ['Convert (NC) #1', 'XnnpackBackend', 0.05],
        ['Transpose #1', 'XnnpackBackend', 0.03],
        ['OPERATOR_CALL', 'portable', 0.25],
        ['native_call_addmm.out', 'portable', 0.21],
        ['native_call_copy.out', '', 0.04],
      ] as const
    ).map(
      ([name, backend, share], node) =>
        `m,${name},,${backend},${1e5 * run}.001,,${latency * share},1,${node},${run},Execute`,
    ),
  );
  return [HEADER, 'm,Method::init,,,0,,900,1,0,0,Default', ...rows, ''].join('\n');
}

const ONE = { 'm_all_runs_timeline.csv': timeline([10, 12, 11, 9, 58]) };
const STATS =
  'model_id,name,type,delegate_backend,count,total_ms,avg_ms,pct_total\nm,Method::execute,,,1,8,8,50\nm,mul #1,mul,portable,3,2,0.67,12\n';

test('latency comes from Method::execute alone, with statistics that one slow run does not move', async () => {
  const { metrics } = await found('executorch_latency', ONE);
  expect(metrics).toMatchObject({
    runs: 5,
    median_ms: 11,
    mean_ms: 20,
    min_ms: 9,
    max_ms: 58,
    mad_ms: 1,
    outliers: 1,
  });
  expect(metrics.stddev_ms).toBeCloseTo(Math.sqrt(1810 / 4), 9);
});

test('operators leave out the events that enclose them, and are shares of the latency', async () => {
  const finding = await found('executorch_operators', ONE);
  expect(cells(finding, 'operators', 'operator', 'calls', 'percent')[0]).toEqual([
    'Convolution (NHWC, F32) IGEMM',
    2,
    50,
  ]);
  expect(cells(finding, 'categories', 'category', 'percent')).toEqual([
    ['Convolution', 50],
    ['GEMM', 21],
    ['Data Movement', expect.closeTo(12)],
  ]);
  expect(finding.metrics).toEqual({
    portable_ms: 5,
    delegated_ms: expect.closeTo(11.6),
    overhead_ms: expect.closeTo(3.4),
  });
});

test.each([
  ['Convert (NC, F32, QD8)', 'Data Movement'],
  ['aten::conv_transpose2d', 'Convolution'],
  ['native_call_addmm.out', 'GEMM'],
  ['native_call_bmm.out', 'GEMM'],
  ['Fully Connected (NC, F16)', 'GEMM'],
  ['native_call_upsample_bilinear2d.out', 'Other'],
  ['native_call_hardswish.out', 'Elementwise'],
])('%s is %s', (operator, category) => {
  expect(categoryOf(operator)).toBe(category);
});

test('recommendations put portable operators first, then delegated ones, then data movement', async () => {
  expect(
    cells(await found('executorch_advice', ONE), 'recommendations', 'priority', 'kind', 'subject'),
  ).toEqual([
    [1, 'portable', 'native_call_addmm.out'],
    [2, 'delegated', 'Convolution (NHWC, F32) IGEMM'],
    [3, 'movement', 'Data Movement'],
  ]);
});

test('a file of averages is per run already, and claims no spread', async () => {
  const files = { 'm_ops_stats.csv': STATS };
  expect((await found('executorch_latency', files)).metrics).toEqual({
    runs: null,
    median_ms: null,
    mean_ms: 8,
  });
  expect(
    cells(await found('executorch_operators', files), 'operators', 'calls', 'percent'),
  ).toEqual([[3, 25]]);
});

test('a folder of experiments gives speed-ups, metadata and kernels, and counts no run twice', async () => {
  const cwd = scratchFolder({
    'manifest.json': '{"model": "m.pte", "executorch": {"sha": "abc"}, "results": []}',
    'mac_sme2_off/m_exec_all_runs_timeline.csv': timeline([20, 20, 20]),
    'mac_sme2_off/m_exec_run0_timeline.csv': timeline([20]),
    'mac_sme2_off/m_exec_ops_stats.csv': STATS,
    'mac_sme2_off/m_kernels.csv':
      'model_id,kernel_name,count,has_sme2\nm,xnn_f32_gemm_ukernel_6x8__neonfma,4,0\n',
    'a_sme2_on/m_exec_all_runs_timeline.csv': timeline([10, 10], 0.25),
    'a_sme2_on/m_xnntrace.log':
      "Note: Using gemm microkernel 'xnn_pf32_gemm_ukernel_32x32__neonsme2'.\n".repeat(2),
  });
  const {
    executorch_latency: latency,
    executorch_operators: operators,
    sme2_kernels: kernels,
  } = await findingsOf(cwd, ['.'], {});
  expect(cells(latency!, 'configs', 'config', 'runs', 'speedup')).toEqual([
    ['mac_sme2_off', 3, 1],
    ['a_sme2_on', 2, 2],
  ]);
  expect(cells(latency!, 'metadata', 'key', 'value')).toEqual([
    ['model', 'm.pte'],
    ['executorch.sha', 'abc'],
  ]);
  expect(operators!.tables.categories).toContainEqual(
    expect.objectContaining({ config: 'a_sme2_on', category: 'Convolution', speedup: 4 }),
  );
  expect(cells(kernels!, 'kernels', 'sme2', 'uses')).toEqual([
    [true, 2],
    [false, 4],
  ]);
});

const stored = (content: string | Uint8Array) =>
  onContent(content, async ({ database, diagnostics }) => ({
    spans: await database.rows('SELECT name, category, start, duration FROM events'),
    warnings: diagnostics.map(({ line, code }) => [line, code]),
  }));
const SPANS = [
  { name: 'add #1', category: 'delegated_op', start: 1_700_000_000_000_000_001n, duration: 1250 },
];

test.each([
  [
    'the usual columns',
    'name,delegate_backend,start_us,duration_ms\nadd #1,X,1700000000000000.001,0.00125\n',
  ],
  [
    'their other names',
    'op_type,name,backend,timestamp_ms,duration_ms,parent_id\nadd,add #1,X,1700000000000.000001,1.25e-3,0\n',
  ],
  [
    'a spreadsheet',
    Buffer.from(
      '\ufeffName;Backend;Start (us);Duration (ms)\r\nadd #1;X;1700000000000000,001;0,00125\r\n;;;\r\n',
      'utf16le',
    ),
  ],
])('a timeline with %s gives exact nanoseconds', async (_, content) => {
  expect(await stored(content)).toEqual({ spans: SPANS, warnings: [] });
});

test('rows without a time, or cut off, are left out with a warning', async () => {
  const { spans, warnings } = await stored(
    'name,start_us,duration_ms,run_index\na,0,,0\nb,1,2,0\nc,2,1.2',
  );
  expect([spans.length, warnings]).toEqual([1, [[2, 'damaged-events']]]);
});

test('operator names that differ only in case or Unicode form are one, with a note', async () => {
  const names = ['caf\u00e9', 'CAFE\u0301', 'method::EXECUTE'];
  const content = `name,duration_ms,run_index\n${names.map((name) => `${name},1,0\n`).join('')}`;
  await onContent(content, async ({ database, diagnostics }) => {
    expect(await database.rows('SELECT DISTINCT type FROM operator_times ORDER BY type')).toEqual([
      { type: 'Method::execute' },
      { type: 'caf\u00e9' },
    ]);
    expect(diagnostics).toMatchObject([
      { code: 'names-joined', message: expect.stringContaining('2 operator names') },
    ]);
  });
});
