import { EVENTS, NPU_EVENT_NAMES, type NpuEventName } from '../../../../schemas/trace-tables.js';
import { fileList, quoteText } from '../../trace/database/sql.js';
import type { Trace } from '../../trace/trace.js';
import type { AnalysisInput } from '../analyzer.js';

export const DMA = "('DMA_READ', 'DMA_WRITE')";
const KIND = `if(name IN (${NPU_EVENT_NAMES.map(quoteText).join(', ')}), name, 'UNKNOWN')`;

export interface Run {
  /** T: the length of the run. */
  length: number;
  /** C: the highest core id plus one. */
  cores: number;
}

function statisticsOf(trace: Trace): string {
  return `parquet_metadata(${fileList(trace.files(EVENTS.name))})`;
}

/** From the manifests and Parquet's statistics, with no scan. */
export async function runOf({ trace }: AnalysisInput): Promise<Run> {
  const { cores } = await trace.database.row<{ cores: number | null }>(`
    SELECT max(if(path_in_schema = 'core', stats_max_value, NULL)::INTEGER) + 1 AS cores
    FROM ${statisticsOf(trace)}`);
  return { length: Number(trace.length), cores: cores ?? 0 };
}

/**
 * A condition for the events that take time on a core. It leaves out a test that Parquet's statistics
 * show every event to pass, since each test makes a scan a tenth slower.
 */
export async function takesCoreTime(trace: Trace): Promise<string> {
  const { allOnCores, allTakeTime } = await trace.database.row<Record<string, boolean | null>>(`
    SELECT bool_and(coalesce(stats_null_count = 0, false)) FILTER (path_in_schema = 'core') AS allOnCores,
      bool_and(coalesce(try_cast(stats_min_value AS BIGINT) > 0, false))
        FILTER (path_in_schema = 'duration') AS allTakeTime
    FROM ${statisticsOf(trace)}`);
  return `${allOnCores ? 'true' : 'core IS NOT NULL'} AND ${allTakeTime ? 'true' : 'stop > start'}`;
}

export interface Totals extends Run {
  events: Record<NpuEventName, number>;
  /** Summed durations. */
  cycles: Record<NpuEventName, number>;
  /** A table expression: `core`, `name`, `events`, `cycles`. A pair comes once for each part. */
  byCore: string;
}

/** The scan that most analyzers share. */
export async function totals(input: AnalysisInput): Promise<Totals> {
  const { trace } = input;
  const byCore = await trace.derived(
    'npu-totals',
    (events) => `
      SELECT core, ${KIND} AS name, sum(events)::BIGINT AS events, sum(cycles)::DOUBLE AS cycles
      FROM (SELECT core, name, count(*) AS events, sum(duration) AS cycles FROM ${events} GROUP BY ALL)
      WHERE core IS NOT NULL GROUP BY ALL`,
  );
  const kinds = await trace.database.rows<{
    name: NpuEventName;
    events: number;
    cycles: number;
  }>(`SELECT name, sum(events) AS events, sum(cycles) AS cycles FROM ${byCore} GROUP BY ALL`);
  const byName = (column: 'events' | 'cycles'): Record<NpuEventName, number> =>
    Object.fromEntries(
      NPU_EVENT_NAMES.map((name) => [
        name,
        kinds.find((kind) => kind.name === name)?.[column] ?? 0,
      ]),
    ) as Record<NpuEventName, number>;
  return {
    ...(await input.shared(runOf)),
    events: byName('events'),
    cycles: byName('cycles'),
    byCore,
  };
}

/** A table expression, `name`, `duration`, `events`: how many events of each kind have each length. */
export function durations({ trace }: AnalysisInput): Promise<string> {
  return trace.derived(
    'npu-durations',
    (events) =>
      `SELECT name, duration, count(*) AS events FROM ${events} WHERE core IS NOT NULL GROUP BY ALL`,
  );
}

/** A table expression, `core`, `mac_cycles`, `dma_cycles`, with a row for idle cores too. */
export function everyCore({ byCore, cores }: Totals): string {
  return `(
    SELECT range AS core,
      coalesce(sum(cycles) FILTER (name = 'MAC_COMPUTE'), 0) AS mac_cycles,
      coalesce(sum(cycles) FILTER (name IN ${DMA}), 0) AS dma_cycles
    FROM range(${cores}) LEFT JOIN ${byCore} ON core = range GROUP BY range)`;
}

/**
 * A query for the nearest-rank percentiles of each `name` in a histogram with the columns `name`,
 * `duration` and `events`.
 */
export function percentilesOf(histogram: string): string {
  const percentile = (rank: number): string =>
    `min(duration) FILTER (so_far * 100 >= total * ${rank}) AS p${rank}_cycles`;
  return `
    SELECT name, sum(events) AS events, sum(duration::DOUBLE * events) / sum(events) AS mean_cycles,
      ${[50, 95, 99].map(percentile).join(', ')}, max(duration) AS max_cycles
    FROM (
      SELECT *, sum(events) OVER (PARTITION BY name ORDER BY duration) AS so_far,
        sum(events) OVER (PARTITION BY name) AS total
      FROM ${histogram})
    GROUP BY name`;
}

export type Percentiles = {
  name: string;
  events: number;
  mean_cycles: number;
} & Record<`${'p50' | 'p95' | 'p99' | 'max'}_cycles`, number | bigint>;
