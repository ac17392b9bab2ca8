import type { AnalysisInput } from '../analyzer.js';
import { EVENT_ID, KIND } from './sql.js';
import { membersOf, withMembers } from './runs.js';

const IS_LAUNCH = "category IN ('cuda_runtime', 'cuda_driver')";
const IS_GEMM = "name IN ('aten::mm', 'aten::addmm', 'aten::bmm', 'aten::baddbmm')";
const IS_COLLECTIVE_CALL = "(name LIKE 'nccl:%' OR name LIKE 'rccl:%')";
const EXTERNAL_ID = `TRY_CAST(coalesce(args->>'External id', args->>'external id') AS BIGINT)`;

/** Older profilers gave annotations the category of ops. */
export const IS_ON_CPU = "category IN ('user_annotation', 'cpu_op')";
export const IS_STEP = "name LIKE 'ProfilerStep#%'";
export const STEP_NUMBER = "TRY_CAST(split_part(name, '#', 2) AS BIGINT)";

/** The arguments of a GPU event that analyzers use, by the name of their column. */
const ARGUMENTS = {
  grid: 'grid',
  block: 'block',
  details: 'kernel_details',
  hlo_op: 'hlo_op',
  collective: 'Collective name',
  dtype: 'dtype',
  in_elements: 'In msg nelems',
  out_elements: 'Out msg nelems',
  group_size: 'Group size',
  process_group: 'Process Group Name',
  group_ranks: 'Process Group Ranks',
};

/**
 * What `External id` means differs between versions, so it is used only where correlation cannot
 * be. The op that it names then stands in for the launch, under a key that no correlation has.
 */
function fallback(events: string): string {
  return `UNION ALL
    SELECT -1 - ${EXTERNAL_ID}, ${EVENT_ID}, track, NULL, start, stop FROM ${events}
    WHERE category = 'cpu_op'`;
}

/**
 * Launches are numbered in order within each thread, so those inside an op are a range of numbers.
 * That finds every enclosing op by two ordered joins, at a cost that follows the depth of nesting.
 */
function owners(events: string): string {
  const innermost = 'arg_max(op, (op_start, -op_stop, op))';
  return `
    moments AS (
      SELECT track, start, min(number) AS lowest, max(number) AS highest FROM launches GROUP BY ALL),
    ops AS (
      SELECT ${EVENT_ID} AS op, track, start AS op_start, stop AS op_stop,
        category = 'cpu_op' AS is_op, ${IS_GEMM} AS is_gemm, ${IS_COLLECTIVE_CALL} AS is_collective
      FROM ${events} WHERE ${IS_ON_CPU} AND (is_op OR is_collective) AND NOT ${IS_STEP}),
    reaching AS (
      SELECT ops.*, lowest FROM ops
      ASOF JOIN moments ON ops.track = moments.track AND op_start <= moments.start
      WHERE moments.start <= op_stop),
    enclosing AS (
      SELECT reaching.*, unnest(range(reaching.lowest, highest + 1)) AS number FROM reaching
      ASOF JOIN moments ON reaching.track = moments.track AND op_stop >= moments.start),
    owners AS (
      SELECT number, ${innermost} FILTER (is_op) AS op_id, ${innermost} FILTER (is_gemm) AS gemm_id,
        ${innermost} FILTER (is_collective) AS collective_id
      FROM enclosing JOIN launches USING (number) WHERE stop <= op_stop GROUP BY number),
    calls AS (
      SELECT id, name, json_extract_string(args, ['$."Input Dims"', '$."Input type"']) AS inputs
      FROM (SELECT ${EVENT_ID} AS id, name, args FROM ${events} WHERE ${IS_ON_CPU})
      WHERE id IN (SELECT unnest([op_id, gemm_id, collective_id]) FROM owners))`;
}

function workQuery(events: string, part: number, lack: Lack | undefined): string {
  const paths = Object.values(ARGUMENTS).map((key) => `'$."${key}"'`);
  const columns = Object.keys(ARGUMENTS).map((name, index) => `facts[${index + 1}] AS ${name}`);
  const external = `-1 - ${EXTERNAL_ID}`;
  const link = { launches: external, correlations: `coalesce(correlation, ${external})` };
  return `
    WITH work AS (
      SELECT ${EVENT_ID} AS id, device, track, category, name, ${KIND} AS kind, start, stop, duration,
        ${lack ? link[lack] : 'correlation'} AS link,
        json_extract_string(args, [${paths.join(', ')}]) AS facts
      FROM ${events} WHERE device IS NOT NULL),
    launches AS (
      SELECT *, row_number() OVER (ORDER BY track, start, id) AS number FROM (
        SELECT DISTINCT ON (link) * FROM (
          SELECT correlation AS link, ${EVENT_ID} AS id, track, name, start, stop
          FROM ${events} WHERE ${IS_LAUNCH} ${lack ? fallback(events) : ''})
        WHERE link IN (SELECT link FROM work) ORDER BY link, id)),
    ${owners(events)},
    steps AS (
      SELECT start, stop, ${STEP_NUMBER} AS step FROM ${events}
      WHERE ${IS_ON_CPU} AND ${IS_STEP}),
    origins AS (
      SELECT link, launches.id AS launch_id, launches.name AS launch,
        CASE WHEN launch IS NOT NULL THEN launches.start END AS launch_start,
        CASE WHEN launch IS NOT NULL THEN launches.stop END AS launch_stop,
        CASE WHEN launches.start <= steps.stop THEN step END AS step,
        op_id, op.name AS op, op.inputs[1] AS op_dims, op.inputs[2] AS op_types,
        gemm_id, gemm.name AS gemm, gemm.inputs[1] AS gemm_dims, gemm.inputs[2] AS gemm_types,
        caller.name AS caller, caller.inputs[1] AS caller_dims, caller.inputs[2] AS caller_types
      FROM launches ASOF LEFT JOIN steps ON launches.start >= steps.start
      LEFT JOIN owners USING (number)
      LEFT JOIN calls AS op ON op.id = op_id
      LEFT JOIN calls AS gemm ON gemm.id = gemm_id
      LEFT JOIN calls AS caller ON caller.id = collective_id)
    SELECT ${part} AS part, work.* EXCLUDE (link, facts), ${columns.join(', ')}, origins.* EXCLUDE (link)
    FROM work LEFT JOIN origins USING (link)`;
}

/** What keeps some of a part's GPU events from being linked by correlation. */
type Lack = 'launches' | 'correlations';

/**
 * A table expression with one row a GPU event: its `kind`, its `launch`, the innermost `op` and
 * `gemm` around that, its `step`, the `ARGUMENTS`, and whose it is. Use it through `input.shared`.
 */
export async function linkedWork({ trace }: Pick<AnalysisInput, 'trace'>): Promise<string> {
  const lacks = await trace.database.rows<{ part: number; lack: Lack | null }>(
    `SELECT part, CASE WHEN NOT bool_or(${IS_LAUNCH}) THEN 'launches'
       WHEN bool_or(device IS NOT NULL AND correlation IS NULL) THEN 'correlations' END AS lack
     FROM events GROUP BY part`,
  );
  const lackByPart = new Map(lacks.map(({ part, lack }) => [part, lack ?? undefined]));
  const work = await trace.derived('gpu-work', (events, { part }) =>
    workQuery(events, part, lackByPart.get(part)),
  );
  return withMembers(work, membersOf(trace));
}
