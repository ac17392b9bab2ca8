/** Which sheets a workbook has. GPU tables take the names that TraceLens and aorta-report give them. */
import type { DataRow, Datum } from '../../../../../schemas/finding.js';
import { laneLabels } from '../../../analysis/gpu/runs.js';
import { TIMES } from '../../../analysis/gpu/times.js';
import { ratio } from '../../../analysis/statistics.js';
import { count, formatCount } from '../../../io/words.js';
import {
  type NamedTable,
  type RenderOptions,
  type Report,
  reportTitle,
  tablesOf,
} from '../report.js';

export interface Sheet {
  name: string;
  rows: DataRow[];
  isHidden?: boolean;
}

const MAX_NAME_LENGTH = 31;
/** The format allows 16,384 columns. The long sheets hold every rank. */
const MAX_LANES = 16_000;

const COMPARISON_SHEETS: Record<string, string> = {
  'compare.gpu_timeline.summary': 'Summary_Comparison',
  'compare.gpu_timeline.devices': 'Comparison_By_Rank',
  'compare.collectives.sizes': 'nccl_implicit_sync_cmp',
  'compare.collectives.sizes_by_kernel': 'nccl_long_cmp',
};

const RUN_SHEETS: Record<string, string> = {
  'gpu_timeline.summary': 'Summary',
  'gpu_timeline.configs': 'Summary_By_Config',
  'gpu_timeline.devices': 'gpu_timeline',
  'gpu_ops.ops': 'ops_summary',
  'gpu_ops.categories': 'ops_summary_by_category',
  'gpu_ops.shapes': 'ops_unique_args',
  'gemm.shapes': 'GEMM',
  'gpu_kernels.kernels': 'kernel_summary',
  'short_kernels.histogram': 'short_kernel_histogram',
  'short_kernels.kernels': 'short_kernels_summary',
  'collectives.kernels': 'nccl_long',
  'collectives.matched': 'nccl_implicit_sync',
  'collectives.sizes_by_kernel': 'nccl_summary_long',
  'collectives.sizes': 'nccl_summary_implicit_sync',
};

/** Beside a comparison, the rows of single ranks and calls are raw data, and hidden. */
const RAW_SHEETS = [
  'All_Ranks_Combined',
  'All_Data',
  'gpu_timeline',
  'nccl_long',
  'nccl_implicit_sync',
];

/** One row a type of time, and one column for each value of `lane`. */
function pivot(rows: readonly DataRow[], lane: string, value: string): DataRow[] {
  return TIMES.map((time) => {
    const own = rows.filter(({ type }) => type === `${time}_time`).slice(0, MAX_LANES);
    const cells = own.map((row): [string, Datum] => [String(row[lane]), row[value] ?? null]);
    return { type: `${time}_time`, ...Object.fromEntries(cells) };
  });
}

function timelineSheets(tables: Map<string, NamedTable>): Sheet[] {
  const devices = tables.get('gpu_timeline.devices')?.rows;
  if (!devices) return [];
  const label = laneLabels(devices);
  const long = devices.flatMap((row) =>
    TIMES.map((time): DataRow => {
      const timeMs = row[`${time}_ms`] as number;
      return {
        ...('config' in row && { config: row.config }),
        lane: label(row),
        rank: row.rank!,
        device: row.device!,
        type: `${time}_time`,
        time_ms: timeMs,
        percent: ratio(100 * timeMs, row.total_ms as number),
      };
    }),
  );
  if (!tables.has('gpu_timeline.configs')) {
    return [
      { name: 'All_Ranks_Combined', rows: long },
      { name: 'Per_Rank_Time_ms', rows: pivot(long, 'lane', 'time_ms') },
      { name: 'Per_Rank_Percent', rows: pivot(long, 'lane', 'percent') },
    ];
  }
  const means = tables.get('gpu_timeline.summary')!.rows;
  return [
    { name: 'All_Data', rows: long },
    { name: 'Pivot_Time_ms', rows: pivot(means, 'config', 'time_ms') },
    { name: 'Pivot_Percent', rows: pivot(means, 'config', 'percent') },
  ];
}

function dashboard(report: Report, tables: Map<string, NamedTable>): Sheet {
  const { findings, diagnostics, comparison } = report;
  const line = (severity: string | null, subject: string, summary: string): DataRow => ({
    severity,
    subject,
    summary,
  });
  const cuts = [...tables].filter(([, { rows, totalRows }]) => totalRows > rows.length);
  const rows = [
    line(null, 'Trace', reportTitle(report)),
    ...(comparison
      ? [
          line(
            comparison.regressed ? 'error' : 'info',
            `Against ${comparison.base.paths.join(', ')}`,
            comparison.summary,
          ),
        ]
      : []),
    ...findings.map(({ severity, title, basis, summary }) =>
      line(severity, `${title} (${basis})`, summary),
    ),
    ...diagnostics.map(({ severity, file, code, message }) =>
      line(severity, file ?? code, message),
    ),
    ...cuts.map(([name, { rows: kept, totalRows }]) =>
      line(
        'info',
        name,
        `Holds ${formatCount(kept.length)} of ${count(totalRows, 'row')}; raise --max-rows for more.`,
      ),
    ),
  ];
  return { name: 'Summary_Dashboard', rows };
}

function withLabels(rows: readonly DataRow[], { baseLabel, label }: RenderOptions): DataRow[] {
  const labels: Record<string, string | undefined> = { base: baseLabel, candidate: label };
  const heading = (key: string): string => (labels[key] ? `${key}: ${labels[key]}` : key);
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([key, value]) => [heading(key), value])),
  );
}

/** Excel refuses a long name, some characters, and two names that differ only in case. */
function withValidNames(sheets: readonly Sheet[]): Sheet[] {
  const taken = new Set<string>();
  return sheets.map((sheet) => {
    const stem = sheet.name.replace(/[^\p{L}\p{N}_. -]/gu, '_');
    let name = stem.slice(0, MAX_NAME_LENGTH);
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) {
      name = `${stem.slice(0, MAX_NAME_LENGTH - 1 - String(copy).length)}_${copy}`;
    }
    taken.add(name.toLowerCase());
    return { ...sheet, name };
  });
}

export function sheetsOf(report: Report, options: RenderOptions): Sheet[] {
  const { findings, comparison } = report;
  const tables = tablesOf(report);
  const sheet = (key: string, name: string): Sheet => {
    const rows = tables.get(key)?.rows ?? [];
    return { name, rows: key.startsWith('compare.') ? withLabels(rows, options) : rows };
  };
  const named = (names: Record<string, string>): Sheet[] =>
    Object.entries(names).flatMap(([key, name]) => (tables.has(key) ? [sheet(key, name)] : []));
  const others = [...tables]
    .filter(
      ([key, { rows }]) => rows.length > 0 && !(key in RUN_SHEETS || key in COMPARISON_SHEETS),
    )
    .map(([key]) => sheet(key, key.replace(/^compare\.(.*)/, 'cmp.$1')));
  const metrics = findings.flatMap(({ analyzer, metrics: own }) =>
    Object.entries(own).map(([metric, value]) => ({ analyzer, metric, value })),
  );
  const sheets = [
    dashboard(report, tables),
    ...named(COMPARISON_SHEETS),
    ...(comparison
      ? [{ name: 'Metrics_Comparison', rows: withLabels(comparison.metrics, options) }]
      : []),
    ...named(RUN_SHEETS),
    ...timelineSheets(tables),
    { name: 'Metrics', rows: metrics },
    ...others,
  ];
  return withValidNames(
    sheets.map((each) => ({
      ...each,
      isHidden: Boolean(comparison) && RAW_SHEETS.includes(each.name),
    })),
  );
}
