import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { formatBytes } from '../../io/sizes.js';
import { count } from '../../io/words.js';
import { type AnalysisInput, type CappedTable, unavailable } from '../analyzer.js';
import { barChart, topChart } from '../charts.js';
import { figure, percent, timeText } from '../phrases.js';
import { GIB_PER_GB, matchedCalls, rankCalls } from './collective-calls.js';
import { CHARTED_LANES, gpuAnalyzer } from './gpu-analyzer.js';
import { laneLabels, type Member, missingRanks, rankName, WHO } from './runs.js';
import { linkedWork } from './work.js';

const SIZE_KEYS = ['config', 'operation', 'dtype', 'in_elements'];
const SIZE = SIZE_KEYS.join(', ');
/** With more waiting than this in communication kernels, the rank that causes it is a warning. */
const MUCH_WAITING = 0.25;

interface Totals extends DataRow {
  collectives: number;
  kernels: number;
  kernel_ms: number;
  latency_ms: number;
  wait_percent: number | null;
  peak_busbw_gbps: number | null;
  incomplete: number;
  disagreeing: number;
  clock_conflicts: number;
}

const TOTALS = `count(*) AS collectives, sum(ranks) AS kernels, sum(kernel_time) / 1e6 AS kernel_ms,
  sum(latency) / 1e6 AS latency_ms,
  100 * (1 - sum(latency * ranks) FILTER (ranks > 1) / nullif(sum(kernel_time) FILTER (ranks > 1), 0)) AS wait_percent,
  max(busbw_gbps) AS peak_busbw_gbps`;

async function tablesOf(
  input: AnalysisInput,
  calls: string,
  matched: string,
): Promise<Record<'sizes' | 'matched' | 'sizes_by_kernel' | 'kernels', CappedTable>> {
  return {
    sizes: await input.table(`
      SELECT ${SIZE}, bytes, group_size, count(*) AS calls, sum(latency) / 1e3 AS total_latency_us,
        total_latency_us / count(*) AS latency_us, min(latency) / 1e3 AS min_latency_us,
        max(latency) / 1e3 AS max_latency_us, avg(start_skew) / 1e3 AS start_skew_us,
        avg(algbw_gbps ORDER BY id) AS algbw_gbps, avg(busbw_gbps ORDER BY id) AS busbw_gbps
      FROM ${matched} GROUP BY ${SIZE}, bytes, group_size
      ORDER BY total_latency_us DESC, ${SIZE}, group_size`),
    matched: await input.table(`
      SELECT config, capture, id, operation, dtype, in_elements, bytes, group_size, ranks,
        latency / 1e3 AS latency_us, start_skew / 1e3 AS start_skew_us, end_skew / 1e3 AS end_skew_us,
        first_rank, last_rank, algbw_gbps, busbw_gbps,
        algbw_gbps * ${GIB_PER_GB} AS algbw_gibps, busbw_gbps * ${GIB_PER_GB} AS busbw_gibps
      FROM ${matched} ORDER BY config, capture, arrival, id`),
    sizes_by_kernel: await input.table(`
      SELECT config, operation, element_type AS dtype, elements AS in_elements, count(*) AS kernels,
        sum(duration) / 1e3 AS total_us, total_us / count(*) AS mean_us,
        min(duration) / 1e3 AS min_us, max(duration) / 1e3 AS max_us
      FROM ${calls} GROUP BY ALL ORDER BY total_us DESC, ${SIZE}`),
    kernels: await input.table(`
      SELECT ${WHO}, device, id, operation, element_type AS dtype, elements AS in_elements, bytes,
        arrival / 1e6 AS start_ms, duration / 1e3 AS duration_us,
        CASE WHEN ranks > 1 THEN wait / 1e3 END AS wait_us,
        bytes / nullif(duration, 0) AS own_algbw_gbps, name AS kernel
      FROM ${calls} ORDER BY config, capture, process_group, number, rank, part, device`),
  };
}

function chartsOf(ranks: readonly DataRow[], sizes: readonly DataRow[]): Chart[] {
  const label = laneLabels(ranks);
  const lanes = ranks.slice(0, CHARTED_LANES).flatMap((row) => [
    { lane: label(row), measure: 'Holds the others up', ms: row.held_up_ms! },
    { lane: label(row), measure: 'Waits for the others', ms: row.wait_ms! },
  ]);
  const waiting = barChart(
    'Who waits for whom',
    lanes,
    { field: 'lane', title: null },
    { field: 'ms', title: 'Milliseconds' },
    { field: 'measure', title: null, scale: { range: ['#d1495b', '#c4c4c4'] } },
  );
  const named = sizes.map((row) => ({
    ...row,
    label: [
      row.config,
      row.operation ?? 'unnamed',
      row.bytes !== null && formatBytes(Number(row.bytes)),
    ]
      .filter(Boolean)
      .join(' '),
  })) as DataRow[];
  const rated = named.filter(({ busbw_gbps }) => busbw_gbps !== null);
  return [
    ...(ranks.length > 0 ? [waiting] : []),
    topChart('Latency of collectives', named, 'label', {
      field: 'latency_us',
      title: 'Microseconds',
    }),
    ...(rated.length > 0
      ? [
          topChart('Bus bandwidth', rated, 'label', {
            field: 'busbw_gbps',
            title: 'GB/s (10^9 bytes)',
          }),
        ]
      : []),
  ];
}

function holderText(holder: DataRow, all: Totals): string {
  const { last_arrivals, collectives, held_up_ms, worst_ms, worst_id } = holder;
  const worst =
    last_arrivals === 1 ? '' : ` (${timeText(worst_ms as number)} of it at collective ${worst_id})`;
  return (
    `${rankName(holder).replace('r', 'R')} holds the others up: it arrives last at ${last_arrivals} of ${count(collectives as number, 'collective')}, ` +
    `${timeText(held_up_ms as number)} behind the first in all${worst}. ` +
    `${percent((all.wait_percent ?? 0) / 100)} of the time in communication kernels is waiting.`
  );
}

function problemsOf(all: Totals, members: readonly Member[]): string[] {
  const missing = missingRanks(members);
  return [
    missing !== undefined && `The trace has ${missing.has} of ${missing.of} ranks.`,
    !missing &&
      all.incomplete > 0 &&
      `A rank is missing from ${figure(all.incomplete)}, so matches may be wrong.`,
    all.disagreeing > 0 &&
      `Ranks disagree on the operation or size of ${figure(all.disagreeing)}, so matches may be wrong.`,
    all.clock_conflicts > 0 &&
      `${figure(all.clock_conflicts)} end on one rank before they start on another: the clocks differ, or the matches are wrong.`,
  ].filter((problem) => problem !== false);
}

export const collectives = gpuAnalyzer({
  id: 'collectives',
  title: 'Collectives',
  description: 'Collectives matched across ranks: latency, skew, who arrives last, and bandwidth',
  compare: {
    metrics: { latency_ms: 'lower' },
    tables: {
      sizes: {
        keys: [...SIZE_KEYS, 'group_size'],
        columns: { latency_us: 'lower', algbw_gbps: 'higher', busbw_gbps: 'higher' },
      },
      sizes_by_kernel: { keys: SIZE_KEYS, columns: { mean_us: 'lower' } },
    },
  },

  async run(input, members) {
    const { database } = input.trace;
    const calls = rankCalls(await input.shared(linkedWork), members);
    const matched = matchedCalls(calls);
    const all = await database.row<Totals>(`
      SELECT ${TOTALS}, count(*) FILTER (ranks < greatest(group_size, most_ranks)) AS incomplete,
        count(*) FILTER (disagrees) AS disagreeing, count(*) FILTER (is_impossible) AS clock_conflicts
      FROM (SELECT *, max(ranks) OVER (PARTITION BY config, capture, process_group, group_ranks) AS most_ranks
        FROM ${matched})`);
    if (all.collectives === 0) return unavailable('the trace has no communication kernels');
    const ranks = await database.rows<DataRow>(`
      SELECT ${WHO}, device, count(*) AS collectives, count(*) FILTER (is_last) AS last_arrivals,
        sum(if(is_last, lateness, 0)) / 1e6 AS held_up_ms, sum(wait) / 1e6 AS wait_ms,
        sum(duration) / 1e6 AS kernel_ms, max(lateness) FILTER (is_last) / 1e6 AS worst_ms,
        arg_max(id, (lateness, id)) FILTER (is_last) AS worst_id
      FROM ${calls} WHERE ranks > 1 GROUP BY ALL ORDER BY ALL`);
    const configs = await database.rows<DataRow>(
      `SELECT config, ${TOTALS} FROM ${matched} GROUP BY config ORDER BY config`,
    );
    const tables = await tablesOf(input, calls, matched);

    const [holder] = ranks
      .filter(({ last_arrivals }) => last_arrivals !== 0)
      .sort((left, right) => (right.held_up_ms as number) - (left.held_up_ms as number));
    const isAlone = ranks.length === 0;
    const problems = problemsOf(all, members);
    const bandwidth =
      all.peak_busbw_gbps !== null &&
      `Bus bandwidth reaches ${isAlone ? 'at least ' : ''}${figure(all.peak_busbw_gbps)} GB/s (10^9 bytes).`;
    const lead = holder
      ? holderText(holder, all)
      : `${timeText(all.latency_ms)} in ${count(all.collectives, 'collective')}${isAlone ? ', waiting included: one rank alone cannot show who is late' : ''}.`;
    const isHeldUp = holder && (all.wait_percent ?? 0) > 100 * MUCH_WAITING;
    return {
      severity: isHeldUp || problems.length > 0 ? 'warning' : 'info',
      summary: [lead, bandwidth, ...problems].filter(Boolean).join(' '),
      metrics: { ...all, holding_rank: holder?.rank },
      tables: { ranks, ...(configs.length > 1 && { configs }), ...tables },
      charts: chartsOf(ranks, tables.sizes.rows),
    };
  },
});
