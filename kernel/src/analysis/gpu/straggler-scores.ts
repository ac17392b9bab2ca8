/**
 * SQL for the scores of NVIDIA's Resiliency Extension: a reference time over a rank's median time,
 * so that 0.5 means twice as slow. A window is one profiler step of one capture.
 */
import { type Member, WHO, withMembers } from './runs.js';
import { IS_ON_CPU, IS_STEP, STEP_NUMBER } from './work.js';

const LANE = `part, ${WHO}, device`;
const RUN = 'config, capture';
/** What stays the same from one window to the next. */
const HISTORY = 'config, rank, node, device';
const SO_FAR = 'ORDER BY capture, step NULLS FIRST ROWS UNBOUNDED PRECEDING';

/** With one process a GPU, a rank is scored whole. Where one process drives several, each is scored. */
function kernelsOf(work: string, byDevice: boolean): string {
  return `(
    SELECT part, ${WHO}, ${byDevice ? 'device' : 'NULL::INTEGER'} AS device, step, duration,
      hash(name, grid, block, details) AS kernel
    FROM ${work} WHERE category = 'kernel' AND kind <> 'communication')`;
}

/** Sums are ordered so that rounding is the same on every run. */
const WEIGHTED_SCORE = `sum(total * reference / typical ORDER BY kernel) / sum(total)`;

/** Each rank against the fastest of its run, over the kernels that all of them ran. */
export function gpuRelative(work: string, byDevice: boolean): string {
  return `
    WITH medians AS (
      SELECT ${LANE}, kernel, median(duration) AS typical, sum(duration) AS total
      FROM ${kernelsOf(work, byDevice)} GROUP BY ALL),
    lanes AS (SELECT *, count(*) OVER (PARTITION BY ${RUN}) AS peers FROM (SELECT DISTINCT ${LANE} FROM medians)),
    shared AS (
      SELECT ${RUN}, kernel, min(typical) AS reference, count(*) AS peers FROM medians GROUP BY ALL
      HAVING reference > 0),
    scores AS (
      SELECT ${LANE}, ${WEIGHTED_SCORE} AS gpu_relative, count(*) AS common_kernels
      FROM medians JOIN (FROM shared SEMI JOIN lanes USING (${RUN}, peers)) USING (${RUN}, kernel) GROUP BY ALL)
    SELECT lanes.*, gpu_relative, coalesce(common_kernels, 0) AS common_kernels FROM lanes
    LEFT JOIN scores ON lanes.part = scores.part AND lanes.device IS NOT DISTINCT FROM scores.device
    ORDER BY lanes.config, lanes.capture, lanes.rank, lanes.part, lanes.device`;
}

/** Each window against the rank's own best so far. Work outside any step counts only where none is marked. */
export function gpuIndividual(work: string, byDevice: boolean): string {
  return `
    WITH medians AS (
      SELECT ${LANE}, step, kernel, median(duration) AS typical, sum(duration) AS total
      FROM ${kernelsOf(work, byDevice)} GROUP BY ALL),
    windows AS (FROM medians QUALIFY step IS NOT NULL OR count(step) OVER (PARTITION BY part) = 0)
    SELECT ${LANE}, step, ${WEIGHTED_SCORE} AS gpu_individual
    FROM (SELECT *, min(typical) OVER (PARTITION BY ${HISTORY}, kernel ${SO_FAR}) AS reference FROM windows)
    WHERE reference > 0 GROUP BY ALL ORDER BY config, rank, node, device, capture, step`;
}

/**
 * Both scores of each named section of each rank; the individual one is that of its worst window.
 * Steps and calls of collectives are no sections: they are longest on the ranks that wait.
 */
export function sectionScores(members: readonly Member[]): string {
  const annotations = `(
    SELECT part, start, duration, name AS section FROM events
    WHERE category = 'user_annotation' AND NOT ${IS_STEP}
      AND name NOT LIKE 'nccl:%' AND name NOT LIKE 'rccl:%')`;
  const lowerMiddle = 'quantile_disc(duration, 0.5)';
  return `
    WITH steps AS (SELECT part, start, ${STEP_NUMBER} AS step FROM events WHERE ${IS_ON_CPU} AND ${IS_STEP}),
    spans AS (
      SELECT spans.*, step FROM ${withMembers(annotations, members)} AS spans
      ASOF LEFT JOIN steps ON spans.part = steps.part AND spans.start >= steps.start),
    overall AS (
      SELECT part, ${WHO}, section, count(*) AS calls, ${lowerMiddle} AS typical FROM spans GROUP BY ALL),
    windows AS (
      SELECT part, section, typical, min(typical) OVER (PARTITION BY config, rank, node, section ${SO_FAR}) AS reference
      FROM (SELECT part, ${WHO}, section, step, ${lowerMiddle} AS typical FROM spans GROUP BY ALL)),
    own AS (
      SELECT part, section, min(nullif(reference, 0) / typical) AS individual FROM windows GROUP BY ALL),
    runs AS (SELECT ${RUN}, count(DISTINCT part) AS peers FROM overall GROUP BY ALL)
    SELECT ${WHO}, section, calls, typical / 1e3 AS median_us,
      CASE WHEN count(*) OVER others = peers THEN nullif(min(typical) OVER others, 0) / typical END AS relative,
      individual, calls * typical * (1 - relative) / 1e6 AS excess_ms
    FROM overall JOIN own USING (part, section) JOIN runs USING (${RUN})
    WINDOW others AS (PARTITION BY ${RUN}, section)`;
}
