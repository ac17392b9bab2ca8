import type { Assumption, DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { type AnalysisInput, type CappedTable, unavailable } from '../analyzer.js';
import { topChart } from '../charts.js';
import { figure, percent, timeText } from '../phrases.js';
import { type GemmCalls, gemmCalls } from './gemm-calls.js';
import { rooflineChart, spreadCharts } from './gemm-charts.js';
import { gpuAnalyzer, scopeOf } from './gpu-analyzer.js';
import { GEMM_KERNEL, timeStatistics } from './sql.js';
import { tensileName } from './tensile.js';
import { type Member, WHO, WHO_KEYS } from './runs.js';
import { linkedWork } from './work.js';

const DEFAULT_TOP_K = 5;
const SHAPE_KEYS = ['op', 'b', 'm', 'n', 'k', 'dtype'];
const SHAPE = SHAPE_KEYS.join(', ');
/** The picoseconds that a call would take at the roof; whole, so that sums do not depend on order. */
const IDEAL = `CASE WHEN peak_tflops IS NOT NULL THEN TRY_CAST(greatest(flops / peak_tflops, 1e3 * bytes / memory_gbps) AS HUGEINT) END`;

interface Totals extends DataRow {
  calls: number;
  calls_without_shapes: number;
  total_flops: number | bigint;
  kernel_ms: number;
  tflops: number | null;
  roof_percent: number | null;
}

function withTensileNames({ rows, totalRows }: CappedTable): CappedTable {
  const isTensile = rows.some(({ kernel }) => tensileName(kernel).tile !== null);
  const decoded = ({ kernel = null, ...row }: DataRow): DataRow => ({
    ...row,
    ...tensileName(kernel),
    kernel,
  });
  return { rows: isTensile ? rows.map(decoded) : rows, totalRows };
}

function shapesQuery(calls: string, scope: string): string {
  return `
    SELECT ${scope}, ${SHAPE}, ${timeStatistics('time', scope)}, flops, bytes,
      flops / nullif(bytes, 0) AS flops_per_byte, flops / nullif(mean_us, 0) / 1e6 AS tflops,
      sum(${IDEAL}) / 10 / sum(time) AS roof_percent,
      min(CASE WHEN flops / bytes < 1e3 * peak_tflops / memory_gbps THEN 'memory'
        WHEN peak_tflops IS NOT NULL THEN 'compute' END) AS roof,
      min("precision") AS "precision", arg_max(kernel, (time, part, gemm_id)) AS kernel
    FROM ${calls} WHERE flops IS NOT NULL GROUP BY ${scope}, ${SHAPE}, flops, bytes
    ORDER BY total_us DESC, ${scope}, ${SHAPE}`;
}

/**
 * For each rank, the shapes whose slowest and fastest call lie furthest apart, and when those ran.
 * The columns keep the names in aorta-report's CSV, for the scripts that read that.
 */
async function spreadOf(
  input: AnalysisInput,
  calls: string,
  members: Member[],
): Promise<DataRow[]> {
  const rows = await input.trace.database.rows<DataRow>(`
    SELECT part, ${WHO}, ${SHAPE}, count(*) AS calls,
      min(time) / 1e3 AS kernel_time_min_us, max(time) / 1e3 AS kernel_time_max_us,
      (max(time) - min(time)) / 1e3 AS time_diff_us,
      arg_min(began, (time, began)) / 1e6 AS min_duration_timestamp_ms,
      arg_max(began, (time, -began)) / 1e6 AS max_duration_timestamp_ms,
      abs(max_duration_timestamp_ms - min_duration_timestamp_ms) AS time_between_min_max_ms,
      arg_max(kernel, (time, -began)) AS kernel_name
    FROM ${calls} WHERE flops IS NOT NULL GROUP BY part, ${WHO}, ${SHAPE} HAVING count(*) > 1
    QUALIFY row_number() OVER (PARTITION BY part ORDER BY time_diff_us DESC, ${SHAPE})
      <= ${input.config.gemm?.top_k ?? DEFAULT_TOP_K}
    ORDER BY time_diff_us DESC, part, ${SHAPE}`);
  return rows.map((row) => {
    const { threads, channels } = members.find(({ part }) => part === row.part)!.labels;
    return {
      ...(threads && { threads: +threads }),
      ...(channels && { channel: +channels }),
      ...row,
    };
  });
}

function peaksUsed({ known }: GemmCalls, shapes: readonly DataRow[]): Assumption[] {
  return known.flatMap(({ key, memory_gbps, tflops }) => {
    const peaks = Object.entries(tflops)
      .filter(([precision]) => shapes.some((shape) => shape.precision === precision))
      .map(([precision, peak]) => [`tflops.${precision}`, peak] as const);
    return [['memory_gbps', memory_gbps] as const, ...peaks].map(([name, value]): Assumption => ({
      name: `devices.${key}.${name}`,
      value,
      source: 'hardware',
    }));
  });
}

function summaryOf(all: Totals, top: DataRow, { known, unknown }: GemmCalls): string {
  const roof =
    all.roof_percent === null
      ? `. The device table has no peak for ${unknown[0] ?? 'this precision'}; choose an entry with --set gemm.device=NAME, or add one under [analysis.devices]`
      : `, ${percent(all.roof_percent / 100)} of what the roofline of ${known.map(({ key }) => key).join(', ')} allows`;
  return (
    `${figure(Number(all.total_flops) / 1e9)} GFLOP in ${count(all.calls, 'GEMM')} and ${timeText(all.kernel_ms)}: ${figure(all.tflops ?? 0)} TFLOP/s${roof}. ` +
    `The most time goes to ${top.op} with B=${top.b}, M=${top.m}, N=${top.n}, K=${top.k}.` +
    (all.calls_without_shapes > 0 ? ` ${all.calls_without_shapes} more have no shapes.` : '')
  );
}

export const gemm = gpuAnalyzer({
  id: 'gemm',
  title: 'GEMMs',
  description: 'Shapes, FLOPs and speed of matrix products, their roofline, and their spread',
  compare: {
    tables: { shapes: { keys: [...WHO_KEYS, ...SHAPE_KEYS], columns: { mean_us: 'lower' } } },
  },

  async run(input, members) {
    const scope = scopeOf(input);
    const found = await gemmCalls(input, members);
    const { calls } = found;
    const all = await input.trace.database.row<Totals>(`
      SELECT count(flops) AS calls, count(*) - count(flops) AS calls_without_shapes,
        coalesce(sum(flops), 0) AS total_flops, sum(time) FILTER (flops IS NOT NULL) / 1e6 AS kernel_ms,
        total_flops / nullif(kernel_ms, 0) / 1e9 AS tflops,
        sum(${IDEAL}) / 10 / nullif(sum(time) FILTER (${IDEAL} IS NOT NULL), 0) AS roof_percent
      FROM ${calls}`);
    const kernels = withTensileNames(
      await input.table(`
        SELECT ${scope}, ${timeStatistics('duration', scope)}, name AS kernel
        FROM ${await input.shared(linkedWork)} WHERE category = 'kernel' GROUP BY ${scope}, name
        HAVING regexp_matches(name, '${GEMM_KERNEL}') ORDER BY total_us DESC, ${scope}, name`),
    );
    if (all.calls === 0) {
      if (kernels.totalRows + all.calls_without_shapes === 0) {
        return { ...unavailable('the trace has no GEMM ops or kernels'), metrics: all };
      }
      const advice =
        all.calls_without_shapes > 0
          ? `${count(all.calls_without_shapes, 'GEMM op')} lack them; profile with record_shapes=True`
          : 'no op with shapes launched these kernels';
      return {
        summary: `${count(kernels.totalRows, 'GEMM kernel')} by name, but no FLOPs without shapes: ${advice}.`,
        metrics: all,
        tables: { kernels },
        charts: [
          topChart('GEMM kernels', kernels.rows, 'kernel', {
            field: 'total_us',
            title: 'Microseconds',
          }),
        ],
      };
    }
    const shapes = withTensileNames(await input.table(shapesQuery(calls, scope)));
    const spread = await spreadOf(input, calls, members);
    return {
      summary: summaryOf(all, shapes.rows[0]!, found),
      metrics: all,
      tables: { shapes, spread, kernels },
      charts: [...rooflineChart(shapes.rows, found.known), ...spreadCharts(spread)],
      assumptions: peaksUsed(found, shapes.rows),
    };
  },
});
