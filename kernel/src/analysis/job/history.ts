/** A job's attempts, what ended each, and how much of its time went into steps that were kept. */
import { CAUSES, EFFECTS } from '../../../../schemas/job-tables.js';
import { sumOf } from '../../io/totals.js';
import type { Trace } from '../../trace/trace.js';
import {
  type JobEvent,
  jobEvents,
  logHeaders,
  onOneClock,
  type Place,
  settingOf,
  stepLines,
} from './logs.js';
import { median, valuesOf } from '../statistics.js';

/** A job whose logs have not changed for this long is no longer running. */
export const QUIET_MINUTES = 15;
/** One more step may be logged by a rank that has not yet noticed. Two mean that the job went on. */
const STEPS_TO_SURVIVE = 2;

interface Step extends Place {
  step: number;
  covers: number | null;
  seconds: number | null;
}

export interface Attempt {
  start: number | null;
  rounds: Set<string>;
  worldSize: number | null;
  nodes: number | null;
  steps: Step[];
  /** The errors after which it did not go on, and those after which it did. */
  failures: JobEvent[];
  survived: JobEvent[];
  isFinished: boolean;
  isAborted: boolean;
  hasEnded: boolean;
}

export type Status = 'running' | 'finished' | 'failed' | 'stopped';

export interface History {
  attempts: Attempt[];
  status: Status;
  wallSeconds: number | null;
  /** Null without timed steps. */
  usefulSeconds: number | null;
  repeatedSteps: number;
}

export function isCause({ kind }: JobEvent): boolean {
  return (CAUSES as readonly string[]).includes(kind);
}

function isFailure(event: JobEvent): boolean {
  return isCause(event) || (EFFECTS as readonly string[]).includes(event.kind);
}

/** Events in a file without times come last, but steps there first: both then stay in one attempt. */
function inOrder(steps: readonly Step[], events: readonly JobEvent[]): (Step | JobEvent)[] {
  const timedParts = new Set(
    [...steps, ...events].filter(({ time }) => time).map(({ part }) => part),
  );
  const stepParts = new Set(steps.map(({ part }) => part));
  const timeOf = ({ time, part }: Place): number =>
    time ?? (timedParts.has(part) || stepParts.has(part) ? 0 : Number.MAX_SAFE_INTEGER);
  return [...steps, ...events].sort(
    (left, right) =>
      timeOf(left) - timeOf(right) || left.part - right.part || left.line - right.line,
  );
}

function newAttempt(start: number | null): Attempt {
  const flags = { isFinished: false, isAborted: false, hasEnded: false };
  const lists = { steps: [], failures: [], survived: [] };
  return { start, rounds: new Set(), worldSize: null, nodes: null, ...lists, ...flags };
}

/** Every node logs the same rendezvous, so one begins an attempt only if something came between. */
function beginsAttempt(attempt: Attempt, item: Step | JobEvent): boolean {
  const hasFailed = attempt.failures.length > 0;
  if ('step' in item) {
    const last = attempt.steps.at(-1);
    return hasFailed && (attempt.hasEnded || (last !== undefined && item.step < last.step));
  }
  // After a failure at start-up, slower ranks go on announcing the same attempt.
  const isOver = hasFailed && (attempt.steps.length > 0 || attempt.hasEnded);
  if (item.kind === 'world') return isOver;
  if (item.kind !== 'start') return false;
  const isResized = item.nodes !== null && attempt.nodes !== null && item.nodes !== attempt.nodes;
  const isKnown = item.round !== null && attempt.rounds.has(item.round);
  return isOver || isResized || (!isKnown && (hasFailed || attempt.steps.length > 0));
}

function splitAttempts(items: readonly (Step | JobEvent)[], start: number | null): Attempt[] {
  const attempts = [newAttempt(start)];
  let stepsSinceFailure = 0;
  for (const item of items) {
    if (beginsAttempt(attempts.at(-1)!, item)) attempts.push(newAttempt(item.time));
    const attempt = attempts.at(-1)!;
    if ('step' in item) {
      if (item.step <= (attempt.steps.at(-1)?.step ?? -1)) continue;
      attempt.steps.push(item);
      if (++stepsSinceFailure < STEPS_TO_SURVIVE) continue;
      attempt.survived = attempt.survived.concat(attempt.failures.splice(0));
      attempt.isAborted = false;
    } else if (isFailure(item)) {
      attempt.failures.push(item);
      stepsSinceFailure = 0;
    } else {
      if (item.round !== null) attempt.rounds.add(item.round);
      attempt.worldSize = item.world_size ?? attempt.worldSize;
      attempt.nodes = item.nodes ?? attempt.nodes;
      attempt.isFinished ||= item.kind === 'finished';
      attempt.isAborted ||= item.kind === 'aborted';
      attempt.hasEnded ||= item.kind === 'ended';
    }
  }
  return attempts;
}

/**
 * The error that began it. A rank that first reports a time-out is a victim, whatever it says next.
 * Links also report errors when the far end dies, so one without a time of its own yields to others.
 */
export function firstFailure({ failures }: Attempt): JobEvent | undefined {
  const victims = new Set<number>();
  const causes = failures.filter((event) => {
    const isWaiting = event.kind === 'timeout' || event.kind === 'peer_lost';
    if (isWaiting && event.rank !== null) victims.add(event.rank);
    return isCause(event) && !victims.has(event.rank ?? -1);
  });
  return (
    causes.find(({ kind, exact }) => kind !== 'network' || exact) ??
    causes[0] ??
    failures.find(({ kind, rank }) => kind === 'exit' && rank !== null && !victims.has(rank)) ??
    failures[0]
  );
}

function statusOf(trace: Trace, last: Attempt): Status {
  // MaxText counts from 0 or from 1.
  const isAtGoal = (last.steps.at(-1)?.step ?? NaN) + 1 >= Number(settingOf(trace, 'steps'));
  if (last.isFinished && !last.failures.some(({ kind }) => kind === 'exit')) return 'finished';
  const isQuiet = logHeaders(trace).every(
    ({ modified }) => Date.now() - modified > QUIET_MINUTES * 60_000,
  );
  if (last.failures.length > 0)
    return last.isAborted || last.hasEnded || isQuiet ? 'failed' : 'running';
  if (last.hasEnded || (isAtGoal && isQuiet)) return 'finished';
  return isQuiet ? 'stopped' : 'running';
}

/** Steps that a later attempt ran again were lost. The others count at their attempt's median time. */
function usefulWork(attempts: readonly Attempt[]): { seconds: number; repeated: number } {
  let seconds = 0;
  let repeated = 0;
  let resumedAt = Infinity;
  for (const { steps } of attempts.toReversed()) {
    const typical = median(valuesOf(steps, 'covers')) ?? 1;
    const size = (some: Step[]): number => sumOf(some, ({ covers }) => covers ?? typical);
    const kept = size(steps.filter(({ step }) => step < resumedAt));
    seconds += kept * (median(valuesOf(steps, 'seconds')) ?? 0);
    repeated += size(steps) - kept;
    resumedAt = Math.min(resumedAt, steps[0]?.step ?? Infinity);
  }
  return { seconds, repeated };
}

export async function readHistory({ trace }: { trace: Trace }): Promise<History> {
  // One row for each time that a step was run, however many hosts logged it.
  const steps = await trace.database.rows<Step>(`
    SELECT step, min(time) AS time, min(part) AS part, arg_min(line, (part, line)) AS line,
      max(covers) AS covers, median(seconds) AS seconds
    FROM (SELECT *, row_number() OVER (PARTITION BY part, rank, step ORDER BY line) AS turn
      FROM ${(await stepLines(trace)).rows})
    GROUP BY step, turn`);
  const { start, stop } = await trace.database.row<Record<'start' | 'stop', number | null>>(
    `SELECT min(time) AS start, max(time) AS stop FROM ${onOneClock(trace, 'logs')}`,
  );
  const attempts = splitAttempts(inOrder(steps, await jobEvents(trace)), start);
  const wallSeconds = start === null || stop === null ? null : (stop - start) / 1e6;
  const { seconds, repeated } = usefulWork(attempts);
  const isTimed = wallSeconds && steps.some(({ time }) => time !== null);
  return {
    attempts,
    status: statusOf(trace, attempts.at(-1)!),
    wallSeconds,
    usefulSeconds: isTimed ? Math.min(seconds, wallSeconds) : null,
    repeatedSteps: repeated,
  };
}
