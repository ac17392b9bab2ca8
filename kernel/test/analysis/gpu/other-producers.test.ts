import { expect, test } from '@jest/globals';
import { analyzeTrace } from '../../../src/analysis/analyze.js';
import { findingOf, onJob } from '../job/support.js';

test('a profile without GPU work has its spans summed by name', async () => {
  const span = (name: string, ts: number, dur?: number) => ({
    ph: 'X',
    pid: 1,
    tid: 1,
    name,
    ts,
    dur,
  });
  const events = [
    span('parse', 0, 30),
    span('link', 30, 50),
    span('parse', 80, 40),
    span('open', 120),
  ];
  const files = { 'build.json': JSON.stringify(events) };
  const { metrics, tables } = await findingOf('span_totals', files);
  expect(metrics.total_ms).toBe(0.12);
  expect(tables.names).toMatchObject([{ name: 'parse', calls: 2, total_us: 70 }, { name: 'link' }]);
  expect(await onJob(files, async ({ diagnostics }) => diagnostics)).toMatchObject([
    { severity: 'info', code: 'unfinished-events' },
  ]);
});

test("an expert-parallel library's kernels are communication", async () => {
  const kernel = (name: string, ts: number) => ({
    ph: 'X',
    cat: 'kernel',
    pid: 0,
    tid: 7,
    name,
    ts,
    dur: 10,
  });
  const events = [kernel('gemm', 0), kernel('void deep_ep::internode::combine<8>(int4*)', 10)];
  const { summary } = await findingOf('gpu_timeline', { 'a.json': JSON.stringify(events) });
  expect(summary).toContain('50% exposed communication');
});

test('shapes that are not lists are unknown, and fail no analyzer', async () => {
  const span = (cat: string, name: string, ts: number, dur: number, args: object) => ({
    ph: 'X',
    pid: 1,
    tid: 1,
    cat,
    name,
    ts,
    dur,
    args,
  });
  const odd = { 'Input Dims': 'n/a', 'Input type': 'float' };
  const events = [
    span('user_annotation', 'nccl:all_reduce', 0, 9, odd),
    span('cpu_op', 'aten::mm', 0, 9, odd),
    span('cuda_runtime', 'cudaLaunchKernel', 1, 1, { correlation: 1 }),
    span('kernel', 'ncclKernel', 5, 0, { correlation: 1 }),
  ];
  const { diagnostics, findings } = await onJob({ 'a.json': JSON.stringify(events) }, (trace) =>
    analyzeTrace(trace, {}),
  );
  expect(diagnostics).toEqual([]);
  expect(findings.map(({ summary }) => summary).join()).not.toContain('NaN');
});
