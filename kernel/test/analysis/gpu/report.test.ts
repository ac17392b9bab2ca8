import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { compareTraces } from '../../../src/analysis/compare.js';
import { compareSweep, type SweepOptions } from '../../../src/analysis/compare-sweep.js';
import { createContext } from '../../../src/io/context.js';
import { runProgram } from '../../../src/io/process.js';
import { csvReport } from '../../../src/render/report/csv.js';
import { withTrace } from '../../../src/trace/open.js';
import { pccx, scratchFolder, testPython } from '../../support/index.js';
import { call, findingsOf, kernel, ranks } from './support.js';

const FORMULA = '=HYPERLINK("x")<b>\x01';
const SHAPE = {
  'Input Dims': [
    [8, 8],
    [8, 8],
  ],
  'Input type': ['float', 'float'],
};

function run(folder: string, gemmUs: number, reduceUs: number) {
  const args = {
    'Collective name': 'allreduce',
    dtype: 'Float',
    'In msg nelems': 1000,
    'Group size': 2,
    'Process Group Name': '0',
  };
  const events = (rank: number) => [
    ...call('aten::mm', 0, 'gemm', gemmUs, SHAPE),
    ...call('aten::mm', 300, 'gemm', gemmUs + rank + 1, SHAPE),
    kernel(FORMULA, 600, 5),
    kernel('nccl', 700, reduceUs, args),
  ];
  return ranks([events(0), events(1)], folder);
}

const [A, B, C] = [
  '256thread/nccl_28channels',
  '256thread/nccl_42channels',
  '512thread/nccl_28channels',
];
const sweep = () => scratchFolder({ ...run(A, 100, 300), ...run(B, 50, 600), ...run(C, 100, 300) });

interface SheetFacts {
  state: string;
  filter: string | null;
  scales: number;
  formulas: number;
  rows: unknown[][];
}

const READ_WORKBOOK = `
import json, sys, openpyxl
print(json.dumps({sheet.title: {
    "state": sheet.sheet_state, "filter": sheet.auto_filter.ref, "rows": list(sheet.values),
    "scales": sum(rule.type == "colorScale" for each in sheet.conditional_formatting for rule in each.rules),
    "formulas": sum(cell.data_type == "f" for row in sheet.rows for cell in row),
} for sheet in openpyxl.load_workbook(sys.argv[1])}))`;

async function workbook(cwd: string, ...args: string[]) {
  await pccx(['report', ...args, '-o', 'report.xlsx'], { cwd });
  const { stdout } = await runProgram(
    await testPython(),
    ['-W', 'error', '-c', READ_WORKBOOK, 'report.xlsx'],
    { cwd },
  );
  return JSON.parse(stdout) as Record<string, SheetFacts>;
}

test('two runs are compared by rank, kernel, op and collective', async () => {
  const context = createContext({ cwd: sweep() });
  const { tables, regressed } = await withTrace([A], {}, context, (base) =>
    withTrace([B], {}, context, (candidate) => compareTraces(base, candidate)),
  );
  const has = (table: string, row: Record<string, unknown>) =>
    expect(tables[table]).toContainEqual(expect.objectContaining(row));
  has('gpu_timeline.devices', { rank: 1, metric: 'total_ms', verdict: 'Worse' });
  has('gpu_kernels.kernels', { kernel: FORMULA, verdict: 'Similar' });
  has('gpu_ops.ops', { op: 'aten::mm', diff: -200, verdict: 'Better' });
  has('collectives.sizes', {
    operation: 'all_reduce',
    metric: 'busbw_gbps',
    percent_change: -50,
    verdict: 'Worse',
  });
  expect(regressed).toBe(true);
});

const swept = (given: string, options: SweepOptions = {}) =>
  withTrace([given], {}, createContext({ cwd: sweep() }), (trace) =>
    compareSweep(trace, { only: ['gpu_timeline', 'collectives'], ...options }),
  );

test.each([
  [
    undefined,
    [
      [B, 'Worse'],
      [C, 'Similar'],
    ],
  ],
  [
    B,
    [
      [A, 'Better'],
      [C, 'Better'],
    ],
  ],
])('a sweep is compared with its base %s', async (baseConfig, verdicts) => {
  const { metrics } = await swept('.', { baseConfig });
  expect(
    metrics
      .filter(({ metric }) => metric === 'latency_ms')
      .map(({ config, verdict }) => [config, verdict]),
  ).toEqual(verdicts);
});

test('one run is no sweep, and a base must be in the sweep', async () => {
  await expect(swept(A)).rejects.toThrow('this is one run');
  await expect(swept('.', { baseConfig: 'nccl' })).rejects.toThrow('has no configuration "nccl"');
});

test("a comparison's workbook has the known sheets, filters and colours, and no formula", async () => {
  const sheets = await workbook(sweep(), B, '--base', A, '--base-label', 'before');
  expect(Object.keys(sheets)[0]).toBe('Summary_Dashboard');
  const names =
    `gpu_timeline ops_summary ops_summary_by_category ops_unique_args GEMM kernel_summary short_kernel_histogram
    short_kernels_summary nccl_long nccl_implicit_sync nccl_summary_long nccl_summary_implicit_sync Summary All_Ranks_Combined
    Per_Rank_Time_ms Per_Rank_Percent Summary_Comparison Comparison_By_Rank nccl_implicit_sync_cmp nccl_long_cmp`.split(
      /\s+/,
    );
  expect(names.filter((name) => !sheets[name]?.filter)).toEqual([]);
  expect(sheets.Summary_Comparison).toMatchObject({ state: 'visible', scales: 1 });
  expect(sheets.Summary_Comparison!.rows[0]).toContain('base: before');
  expect(sheets.nccl_long!.state).toBe('hidden');
  expect(sheets.Per_Rank_Time_ms!.rows).toContainEqual(['computation_time', 0.106, 0.107]);
  expect(
    sheets.kernel_summary!.rows.flat().filter((cell) => cell === FORMULA.slice(0, -1)),
  ).toHaveLength(2);
  expect(Object.values(sheets).filter(({ formulas }) => formulas > 0)).toEqual([]);
});

test("a sweep's workbook pivots by configuration, and its charts are written as files", async () => {
  const cwd = sweep();
  const sheets = await workbook(
    cwd,
    '.',
    '--only',
    'gpu_timeline,gemm',
    '--charts',
    'charts',
    '--also',
    'sweep.md',
  );
  expect(Object.keys(sheets)).toEqual(
    expect.arrayContaining(['All_Data', 'Pivot_Percent', 'Summary_By_Config']),
  );
  expect(sheets.Pivot_Time_ms!.rows[0]).toEqual(['type', A, B, C]);
  expect(readFileSync(path.join(cwd, 'sweep.md'), 'utf8')).toContain('Of 3 configurations');
  const charts = readdirSync(path.join(cwd, 'charts'));
  expect(charts.join()).toMatch(
    /by-threads.*by-channel.*by-rank.*distribution.*channels-and-threads/,
  );
  for (const name of charts)
    expect(readFileSync(path.join(cwd, 'charts', name), 'utf8')).toMatch(/<path [^>]*aria-label/);
});

test('CSV holds one whole table, in which text is never a formula', async () => {
  const cwd = sweep();
  const report = async (maxRows: number) => {
    const findings = Object.values(await findingsOf(cwd, [A], { only: ['gpu_kernels'], maxRows }));
    return { trace: null, findings, diagnostics: [] };
  };
  const [whole, cut] = [await report(3), await report(2)];
  expect(csvReport(whole, 'gpu_kernels.kernels')).toContain(`,"'=HYPERLINK(""x"")`);
  expect(() => csvReport(whole, undefined)).toThrow('Give --table one of gpu_kernels.kernels');
  expect(() => csvReport(cut, 'gpu_kernels.kernels')).toThrow('Give --max-rows 3');
});
