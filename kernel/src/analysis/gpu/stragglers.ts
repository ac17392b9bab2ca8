import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { count } from '../../io/words.js';
import { unavailable } from '../analyzer.js';
import { BAR_STEP, chart } from '../charts.js';
import { shortName, timeText } from '../phrases.js';
import { rankCalls } from './collective-calls.js';
import { CHARTED_LANES, gpuAnalyzer } from './gpu-analyzer.js';
import { laneLabels, rankName, WHO, WHO_KEYS } from './runs.js';
import { gpuIndividual, gpuRelative, sectionScores } from './straggler-scores.js';
import { linkedWork } from './work.js';

const THRESHOLDS = {
  straggler_gpus_relative: 0.75,
  straggler_gpus_individual: 0.75,
  straggler_sections_relative: 0.75,
  straggler_sections_individual: 0.75,
};
type Check = keyof typeof THRESHOLDS;

function lowest(rows: readonly DataRow[], column: string): DataRow | undefined {
  return rows
    .filter((row) => typeof row[column] === 'number')
    .sort((left, right) => (left[column] as number) - (right[column] as number))[0];
}

function stragglerRow(check: Check, row: DataRow, score: number): DataRow {
  const place = [...WHO_KEYS, 'node', 'device', 'section'].map((key) => [key, row[key] ?? null]);
  return {
    check,
    ...(Object.fromEntries(place) as DataRow),
    score,
    excess_ms: row.excess_ms ?? null,
  };
}

function scoreText(value: unknown): string {
  return (value as number).toFixed(2);
}

function scoreChart(ranks: readonly DataRow[], threshold: number): Chart {
  const label = laneLabels(ranks);
  const rows = ranks
    .slice(0, CHARTED_LANES)
    .map((row) => ({ lane: label(row), score: row.gpu_relative ?? null }));
  const x = {
    type: 'quantitative',
    scale: { domain: [0, 1] },
    title: 'Score; 0.5 is twice as slow as the fastest',
  };
  return chart('Relative GPU scores', rows, {
    height: { step: BAR_STEP },
    layer: [
      {
        mark: { type: 'bar', tooltip: true },
        encoding: {
          y: { field: 'lane', type: 'nominal', sort: null, title: null },
          x: { field: 'score', ...x },
          color: {
            condition: { test: `datum.score < ${threshold}`, value: '#d1495b' },
            value: '#4c78a8',
          },
        },
      },
      { mark: { type: 'rule', strokeDash: [4, 3] }, encoding: { x: { datum: threshold } } },
    ],
  });
}

function gpuText(ranks: readonly DataRow[], flagged: (check: Check) => DataRow[]): string {
  const slowest = lowest(
    ranks.filter(({ peers }) => peers !== 1),
    'gpu_relative',
  );
  const slowed = lowest(flagged('straggler_gpus_individual'), 'score');
  const slow = flagged('straggler_gpus_relative').length;
  const own = slowed
    ? ` Against its own past, ${rankName(slowed)} falls to ${scoreText(slowed.score)}.`
    : '';
  if (!slowest) {
    const isAlone = ranks.every(({ peers }) => peers === 1);
    return `${isAlone ? 'One rank has no peer to be scored against' : 'No kernel ran on every rank'}.${own}`;
  }
  const verdict = slow > 0 ? `${count(slow, 'slow GPU')}` : 'No GPU is slow';
  return `${verdict}: the lowest score is ${scoreText(slowest.gpu_relative)}, on ${rankName(slowest)}.${own}`;
}

/** A section that waits for a collective is longest on the ranks that come early, which are not at fault. */
function sectionText(flagged: (check: Check) => DataRow[], waits: readonly DataRow[]): string {
  const waitOf = (row: DataRow): number =>
    Number(waits.find((wait) => WHO_KEYS.every((key) => wait[key] === row[key]))?.wait_ms ?? 0);
  const [costliest] = flagged('straggler_sections_relative');
  if (costliest) {
    const excess = costliest.excess_ms as number;
    const wait = waitOf(costliest);
    const excuse =
      wait > excess / 2
        ? `, but that rank waits ${timeText(wait)} for others, so it may be the victim`
        : '';
    return ` Section "${shortName(costliest.section)}" takes ${timeText(excess)} longer on ${rankName(costliest)} than on the fastest (score ${scoreText(costliest.score)})${excuse}.`;
  }
  const slowed = lowest(flagged('straggler_sections_individual'), 'score');
  return slowed
    ? ` Against its own past, "${shortName(slowed.section)}" on ${rankName(slowed)} falls to ${scoreText(slowed.score)}.`
    : '';
}

export const stragglers = gpuAnalyzer({
  id: 'stragglers',
  title: 'Stragglers',
  description: 'GPUs and named sections that are slower than on other ranks, or than they were',

  async run(input, members) {
    const { database, parts } = input.trace;
    const thresholds = { ...THRESHOLDS, ...input.config.stragglers };
    const work = await input.shared(linkedWork);
    const byDevice =
      members.some(({ gpu }) => gpu.devices.length > 1) &&
      (members.length === 1 || parts.some(({ format }) => format === 'xplane'));
    const relative = await database.rows<DataRow>(gpuRelative(work, byDevice));
    if (relative.length === 0) return unavailable('the trace has no kernels that compute');
    const windows = await database.rows<DataRow>(gpuIndividual(work, byDevice));
    const ranks = relative.map((row) => {
      const own = windows.filter(({ part, device }) => part === row.part && device === row.device);
      return { ...row, gpu_individual: lowest(own, 'gpu_individual')?.gpu_individual ?? null };
    }) as DataRow[];
    const sectionQuery = `FROM (${sectionScores(members)}) ORDER BY excess_ms DESC, ${WHO}, section`;
    const slowSections = await database.rows<DataRow>(
      `FROM (${sectionQuery}) WHERE relative < $straggler_sections_relative OR individual < $straggler_sections_individual`,
      thresholds,
    );

    const below = (check: Check, rows: readonly DataRow[], column: string): DataRow[] =>
      rows
        .filter((row) => row[column] !== null && (row[column] as number) < thresholds[check])
        .map((row) => stragglerRow(check, row, row[column] as number));
    const found = [
      ...below('straggler_gpus_relative', ranks, 'gpu_relative'),
      ...below('straggler_gpus_individual', ranks, 'gpu_individual'),
      ...below('straggler_sections_relative', slowSections, 'relative'),
      ...below('straggler_sections_individual', slowSections, 'individual'),
    ];
    const flagged = (check: Check): DataRow[] => found.filter((row) => row.check === check);
    const counts = Object.keys(THRESHOLDS).map((check) => [check, flagged(check as Check).length]);
    const waits = await database.rows<DataRow>(
      `SELECT ${WHO}, sum(wait) / 1e6 AS wait_ms FROM ${rankCalls(work, members)} GROUP BY ALL`,
    );
    const hasPeers = ranks.some(({ peers }) => peers !== 1);
    return {
      severity: found.length > 0 ? 'warning' : 'info',
      summary: gpuText(ranks, flagged) + sectionText(flagged, waits),
      metrics: {
        lowest_gpu_relative: lowest(ranks, 'gpu_relative')?.gpu_relative,
        ...(Object.fromEntries(counts) as DataRow),
      },
      tables: {
        ranks,
        stragglers: found,
        sections: await input.table(sectionQuery),
        windows: windows.length > ranks.length ? windows : [],
      },
      charts: hasPeers ? [scoreChart(ranks, thresholds.straggler_gpus_relative)] : [],
    };
  },
});
