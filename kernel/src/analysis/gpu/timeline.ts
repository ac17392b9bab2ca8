import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Chart, DataRow } from '../../../../schemas/finding.js';
import type { PartManifest } from '../../../../schemas/store.js';
import { EVENTS } from '../../../../schemas/trace-tables.js';
import { writeAtomically } from '../../io/atomic.js';
import { sum, sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { parquetScan } from '../../trace/database/sql.js';
import type { Trace } from '../../trace/trace.js';
import type { AnalysisInput } from '../analyzer.js';
import { barChart } from '../charts.js';
import { percent, timeText } from '../phrases.js';
import { ratio } from '../statistics.js';
import { CHARTED_LANES, gpuAnalyzer } from './gpu-analyzer.js';
import { KIND } from './sql.js';
import { laneLabels, type Member, WHO_KEYS } from './runs.js';
import { type Time, timelinesOf, TIMES } from './times.js';

type Mean = (values: number[]) => number;

/** Stands in for zero, which would make any geometric mean zero. */
const ALMOST_ZERO = 1e-10;
const PARTS = {
  computation: { label: 'Computation', colour: '#4c78a8' },
  exposed_comm: { label: 'Exposed communication', colour: '#f58518' },
  exposed_memcpy: { label: 'Exposed copies', colour: '#54a24b' },
  idle: { label: 'Idle', colour: '#c4c4c4' },
};

const MEANS = {
  arithmetic: (values) => sum(values) / values.length,
  geometric: (values) =>
    Math.exp(sumOf(values, (value) => Math.log(value || ALMOST_ZERO)) / values.length),
} satisfies Record<string, Mean>;

const LOWER_TIMES = Object.fromEntries(TIMES.map((time) => [`${time}_ms`, 'lower'] as const));

/** Raise the number when the rows change. */
const DERIVED_FILE = 'gpu-timeline-1.json';

/** One pass over a part's events, whose result is kept beside the store's other derived tables. */
async function partTimelines(trace: Trace, part: PartManifest): Promise<DataRow[]> {
  const file = trace.derivedPath(part, DERIVED_FILE);
  if (existsSync(file)) return JSON.parse(await readFile(file, 'utf8')) as DataRow[];
  const events = parquetScan(trace.files(EVENTS.name, part));
  const work = `(SELECT *, ${KIND} AS kind FROM ${events} WHERE device IS NOT NULL)`;
  const rows = await timelinesOf(trace.database, work, ['device']);
  rows.sort((left, right) => Number(left.device) - Number(right.device));
  await writeAtomically(file, JSON.stringify(rows));
  return rows;
}

async function deviceRows({ trace }: AnalysisInput, members: Member[]): Promise<DataRow[]> {
  const configs = [...new Set(members.map(({ config }) => config))];
  const ordered = members.toSorted(
    (a, b) =>
      configs.indexOf(a.config) - configs.indexOf(b.config) ||
      a.capture - b.capture ||
      a.rank - b.rank,
  );
  const rows: DataRow[] = [];
  for (const { part, config, rank, capture, node, gpu, source } of ordered) {
    const manifest = trace.parts.find((each) => each.part === part)!;
    for (const row of await partTimelines(trace, manifest)) {
      const before = rows.at(-1);
      const isSameRank =
        before?.config === config && before.rank === rank && before.capture === capture;
      const ordinal = isSameRank ? Number(before.ordinal) + 1 : 0;
      const name = gpu.devices.find(({ id }) => id === row.device)?.name ?? null;
      rows.push({ config, rank, capture, node, ...row, ordinal, gpu: name, source });
    }
  }
  return rows;
}

function milliseconds(row: DataRow, time: Time): number {
  return row[`${time}_ms`] as number;
}

function share(row: DataRow, time: Time): number {
  return ratio(milliseconds(row, time), milliseconds(row, 'total')) ?? 0;
}

function meanTimes(rows: readonly DataRow[], mean: Mean): DataRow {
  const means = TIMES.map((time) => [
    `${time}_ms`,
    mean(rows.map((row) => milliseconds(row, time))),
  ]);
  return Object.fromEntries(means) as DataRow;
}

/** One bar a row, split into the four parts of its time. */
export function timelineChart(
  title: string,
  rows: readonly DataRow[],
  label: (row: DataRow) => string,
): Chart {
  const parts = Object.entries(PARTS);
  const bars = rows.slice(0, CHARTED_LANES).flatMap((row) =>
    parts.map(([time, { label: part }], order) => ({
      lane: label(row),
      part,
      order,
      time_ms: row[`${time}_ms`] ?? null,
    })),
  );
  const scale = {
    domain: parts.map(([, part]) => part.label),
    range: parts.map(([, part]) => part.colour),
  };
  const drawn = barChart(
    rows.length > CHARTED_LANES ? `${title} (the first ${CHARTED_LANES})` : title,
    bars,
    { field: 'lane', title: null, axis: { labelLimit: 300 } },
    { field: 'time_ms', title: 'Milliseconds' },
    { field: 'part', title: null, scale },
  );
  Object.assign(drawn.spec.encoding as object, { order: { field: 'order' } });
  return drawn;
}

function caveats(devices: readonly DataRow[], members: readonly Member[]): string {
  const overlapping = sumOf(devices, (row) => row.overlapping as number);
  const again = members.find(({ capture }) => capture > 0);
  return [
    overlapping > 0 &&
      ` Some times may be wrong: for ${count(overlapping, 'event')}, the next on the stream begins before half is over.`,
    again && ` Several files claim rank ${again.rank}; each is kept as a capture of its own.`,
  ]
    .filter(Boolean)
    .join('');
}

function sweepText(configs: readonly DataRow[]): string {
  const byTime = configs.toSorted((a, b) => milliseconds(a, 'total') - milliseconds(b, 'total'));
  const describe = (row: DataRow): string =>
    `${row.config} (${timeText(milliseconds(row, 'total'))})`;
  return ` Of ${configs.length} configurations the fastest is ${describe(byTime[0]!)}, the slowest ${describe(byTime.at(-1)!)}.`;
}

export const gpuTimeline = gpuAnalyzer({
  id: 'gpu_timeline',
  title: 'GPU timeline',
  description: "Each GPU's time in computation, exposed communication, copies and idleness",
  compare: {
    metrics: { total_ms: 'lower', busy_ms: 'lower' },
    tables: {
      summary: { keys: ['config', 'type'], columns: { time_ms: 'lower' } },
      devices: { keys: [...WHO_KEYS, 'ordinal'], columns: LOWER_TIMES },
    },
  },

  async run(input, members) {
    const meanName = input.config.gpu_timeline?.mean ?? 'arithmetic';
    const mean = MEANS[meanName];
    const devices = await deviceRows(input, members);
    const groups = [...new Set(members.map(({ config }) => config))].map((config) => ({
      config,
      rows: devices.filter((row) => row.config === config),
    }));
    const configs = groups.map(({ config, rows }) => {
      const { threads, channels } = members.find((member) => member.config === config)!.labels;
      const sweep = { threads: threads ? +threads : null, channels: channels ? +channels : null };
      return { config, ...sweep, devices: rows.length, ...meanTimes(rows, mean) };
    });
    const summary = groups.flatMap(({ config, rows }) =>
      TIMES.map((time) => ({
        config,
        type: `${time}_time`,
        time_ms: mean(rows.map((row) => milliseconds(row, time))),
        percent: mean(rows.map((row) => 100 * share(row, time))),
      })),
    );

    const means = meanTimes(devices, mean);
    const total = (time: Time): number => sumOf(devices, (row) => milliseconds(row, time));
    const exposed = ratio(total('exposed_comm'), total('total_comm'));
    const shares = Object.entries(PARTS)
      .map(([time, { label }]) => ({
        label,
        share: mean(devices.map((row) => share(row, time as Time))),
      }))
      .sort((left, right) => right.share - left.share)
      .filter((part) => part.share >= 0.0005);
    const length = timeText(milliseconds(means, 'total'));
    const subject =
      devices.length === 1
        ? `Of the GPU's ${length}`
        : `Of ${length} a GPU (${meanName === 'geometric' ? 'geometric mean' : 'mean'} of ${devices.length})`;
    const notes = caveats(devices, members);
    const isSweep = configs.length > 1;
    return {
      severity: total('computation') < total('total') / 2 || notes ? 'warning' : 'info',
      summary:
        `${subject}: ${shares.map((part) => `${percent(part.share)} ${part.label.toLowerCase()}`).join(', ') || 'no time passes'}.` +
        (exposed === null ? '' : ` Computation hides ${percent(1 - exposed)} of communication.`) +
        (isSweep ? sweepText(configs) : '') +
        notes,
      metrics: {
        devices: devices.length,
        ...means,
        comm_overlap_percent: exposed === null ? null : 100 * (1 - exposed),
        overlapping_events: sumOf(devices, (row) => row.overlapping as number),
      },
      tables: { summary, ...(isSweep && { configs }), devices },
      charts: [
        isSweep
          ? timelineChart('GPU time by configuration', configs, (row) => String(row.config))
          : timelineChart('Where GPU time goes', devices, laneLabels(devices)),
      ],
    };
  },
});
