import type { DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import type { Outcome } from '../analyzer.js';
import { topChart } from '../charts.js';
import { percent, shortName } from '../phrases.js';
import { gpuAnalyzer, scopeOf } from './gpu-analyzer.js';
import { added, earlier, GEMM_KERNEL, timeStatistics } from './sql.js';
import { WHO, WHO_KEYS } from './runs.js';
import { linkedWork } from './work.js';

/** Tried in order on the name of a kernel's op, and then on its own. */
const CATEGORIES = {
  attention: '(?i)attention|attn|fmha|flash_',
  convolution: '(?i)conv(olution|[123]d|_|$)|fprop|[dw]grad',
  gemm: `::(_scaled_|add|b|baddb)?mm$|(?i:matmul)|${GEMM_KERNEL}`,
  normalization: '(?i)(batch|layer|group|instance|rms)_?norm',
  embedding: '(?i)embedding',
  optimizer: '(?i)_foreach_|multi_tensor_apply|adam',
  reduction: '(?i)softmax|pool|reduce_kernel',
  compiled: '^triton_|_fusion',
  elementwise: 'elementwise',
};

function categoryOf(column: string): string {
  const cases = Object.entries(CATEGORIES).map(
    ([category, pattern]) => `WHEN regexp_matches(${column}, '${pattern}') THEN '${category}'`,
  );
  return `CASE ${cases.join(' ')} END`;
}

/**
 * One row a call of an op, or of a launch outside any op, with the union of its GPU events. All
 * collectives share one op, `record_param_comms`, so they go by the annotation of their `caller`.
 */
function callsOf(work: string): string {
  return `(
    SELECT part, call, ${WHO}, owner AS op, op_dims AS input_dims, op_types AS input_types,
      sum(own) AS time, arg_max(name, (duration, id)) AS kernel
    FROM (
      SELECT *, coalesce(caller, op, hlo_op, launch, '(not linked)') AS owner,
        ${added(earlier('part, call, hlo_op'))} AS own
      FROM (SELECT *, coalesce(op_id, launch_id, id) AS call FROM ${work}))
    GROUP BY ALL)`;
}

/** Sums events and not calls, since one graph launch holds kernels of every category. */
function categoriesQuery(work: string, scope: string): string {
  return `
    WITH named AS (
      SELECT ${scope}, kind, op, name, sum(duration) AS time, count(*) AS events FROM ${work} GROUP BY ALL),
    sorted AS (
      SELECT *, CASE WHEN kind <> 'computation' THEN kind
        ELSE coalesce(${categoryOf('op')}, ${categoryOf('name')}, 'other') END AS category FROM named)
    SELECT ${scope}, category, sum(events) AS gpu_events, sum(time) / 1e3 AS total_us,
      100 * sum(time) / sum(sum(time)) OVER (PARTITION BY ${scope}) AS percent
    FROM sorted GROUP BY ${scope}, category ORDER BY total_us DESC, ${scope}, category`;
}

export const gpuOps = gpuAnalyzer({
  id: 'gpu_ops',
  title: 'Ops',
  description: 'GPU time by the op that launched it: by name, by category and by shape',
  compare: {
    tables: {
      categories: { keys: [...WHO_KEYS, 'category'], columns: { total_us: 'lower' } },
      ops: { keys: [...WHO_KEYS, 'op'], columns: { total_us: 'lower' } },
    },
  },

  async run(input, members): Promise<Outcome> {
    const scope = scopeOf(input);
    const work = await input.shared(linkedWork);
    const { database } = input.trace;
    const all = await database.row<{ gpu_events: number; linked_events: number }>(
      `SELECT count(*) AS gpu_events, count(coalesce(op, hlo_op, launch)) AS linked_events FROM ${work}`,
    );
    const categories = await input.table(categoriesQuery(work, scope));
    const overall = await database.rows<DataRow>(
      categoriesQuery(`(SELECT *, 0 AS whole FROM ${work})`, 'whole'),
    );
    const shares = overall
      .slice(0, 3)
      .map((row) => `${row.category} ${percent((row.percent as number) / 100 || 0)}`);
    const time = { field: 'total_us', title: 'Microseconds' };
    const byCategory = topChart('GPU time by category', overall, 'category', time);
    const summary = `By category: ${shares.join(', ')}.`;
    if (all.linked_events === 0) {
      const lack = 'The trace holds no launch calls, so no op can be named.';
      return {
        summary: `${summary} ${lack}`,
        metrics: all,
        tables: { categories },
        charts: [byCategory],
      };
    }

    const calls = callsOf(work);
    const byOp = (keys: string): string => `
      SELECT ${keys}, op, ${timeStatistics('time', keys)} FROM (SELECT *, 0 AS whole FROM ${calls})
      GROUP BY ${keys}, op ORDER BY total_us DESC, ${keys}, op`;
    const ops = await input.table(byOp(scope));
    const isWhole = !input.config.by_rank && members.every(({ config }) => config === '');
    const { rows: largest } = isWhole ? ops : await input.table(byOp('whole'));
    const shapes = await input.table(`
      SELECT ${scope}, op, ${timeStatistics('time', scope)}, input_dims, input_types, min(kernel) AS kernel
      FROM ${calls} WHERE input_dims IS NOT NULL GROUP BY ${scope}, op, input_dims, input_types
      ORDER BY total_us DESC, ${scope}, op, input_dims, input_types`);
    const graphKernels = await input.table(`
      SELECT ${scope}, launch, ${timeStatistics('duration', scope)}, name AS kernel FROM ${work}
      WHERE launch LIKE '%GraphLaunch%' GROUP BY ${scope}, launch, name
      ORDER BY total_us DESC, ${scope}, launch, name`);
    const [top] = largest;
    const unlinked = all.gpu_events - all.linked_events;
    return {
      summary:
        `${summary} The largest op is ${shortName(top?.op)} (${percent((top?.percent as number) / 100 || 0)}).` +
        (unlinked > 0
          ? ` The launches of ${count(unlinked, 'GPU event')} are not in the trace.`
          : ''),
      metrics: all,
      tables: { categories, ops, shapes, graph_kernels: graphKernels },
      charts: [byCategory, topChart('Ops with the most GPU time', largest, 'op', time)],
    };
  },
});
