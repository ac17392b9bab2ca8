import type { DataRow } from '../../../../schemas/finding.js';
import { groupBy } from '../../io/groups.js';
import { count, ellipsize } from '../../io/words.js';
import type { Trace } from '../../trace/trace.js';
import type { Analyzer, Outcome } from '../analyzer.js';
import { type Attempt, firstFailure, isCause, readHistory } from './history.js';
import { clockText, type JobEvent, logAnalyzer, onOneClock } from './logs.js';

const QUOTED_LENGTH = 160;
const NAMED_RANKS = 8;

const ADVICE: Record<string, string> = {
  out_of_memory: 'Lower the micro-batch or shard more: see "pccx plan scale".',
  hardware: 'Take the node out of service: see "pccx plan faults".',
  network: "Check that node's links, and run nccl-tests on it.",
  scheduler: 'Ask for more time, or checkpoint before the limit.',
  user_code: 'The traceback is in the table "log".',
};

/** The ranks that reported nothing while others timed out: those that they waited for. */
async function silentRanks(trace: Trace, { failures, worldSize }: Attempt): Promise<number[]> {
  const waiting = new Set(failures.filter(({ kind }) => kind !== 'exit').map(({ rank }) => rank));
  if (!failures.some(({ kind, rank }) => kind !== 'exit' && rank !== null)) return [];
  const seen = await trace.database.rows<{ rank: number }>(
    'SELECT DISTINCT rank FROM logs WHERE rank IS NOT NULL ORDER BY rank',
  );
  const ranks = worldSize === null ? seen.map(({ rank }) => rank) : [...Array(worldSize).keys()];
  return ranks.filter((rank) => !waiting.has(rank));
}

function failureText({ kind, rank, node }: JobEvent): string {
  const what = `${/^[aeiou]/.test(kind) && kind !== 'user_code' ? 'an' : 'a'} ${kind.replaceAll('_', '-')} error`;
  if (rank === null) return node === null ? what : `${what} on ${node}`;
  return `${what} on rank ${rank}${node === null ? '' : ` (${node})`}`;
}

export const jobFailure: Analyzer = {
  ...logAnalyzer,
  id: 'job_failure',
  title: 'First failure',
  description: 'The error that brought a job down, apart from the time-outs that it caused',

  async run(input): Promise<Outcome> {
    const { trace } = input;
    const { attempts, status } = await input.shared(readHistory);
    const failed = attempts.filter(
      (attempt) =>
        attempt.failures.length > 0 && (status !== 'finished' || attempt !== attempts.at(-1)),
    );
    const errors = attempts.flatMap(({ failures, survived }) => [...survived, ...failures]);
    const placeOf = ({ part, line }: JobEvent): string => `${trace.parts[part]!.source}:${line}`;
    const log = await input.table(`
      SELECT strftime(make_timestamp(time), '%Y-%m-%d %H:%M:%S.%g') AS clock, logs.rank, node, level,
        source || ':' || line AS place, message
      FROM ${onOneClock(trace, 'logs')} AS logs JOIN parts USING (part)
      WHERE level IN ('ERROR', 'CRITICAL') OR (part, line) IN
        (SELECT (part, line) FROM log_events WHERE kind NOT IN ('start', 'world', 'finished'))
      ORDER BY time, part, line`);
    const attempt = failed.at(-1);
    if (!attempt) {
      const survived =
        errors.length > 0 ? ` The job went on after ${count(errors.length, 'error')}.` : '';
      return {
        summary: `No failure in the logs.${survived}`,
        metrics: { failures: 0 },
        tables: { log },
      };
    }

    const rowOf = (each: Attempt): DataRow => {
      const first = firstFailure(each)!;
      const { kind, rank, node, time, text } = first;
      return {
        attempt: attempts.indexOf(each) + 1,
        kind: isCause(first) ? kind : 'unknown',
        rank,
        node,
        time: clockText(time),
        place: placeOf(first),
        message: text,
        consequences: each.failures.length - 1,
      };
    };
    const first = firstFailure(attempt)!;
    const silent = isCause(first) ? [] : await silentRanks(trace, attempt);
    const others = attempt.failures.filter((event) => event !== first);
    const consequences = [...groupBy(others, ({ kind }) => kind)].map(([kind, events]) => ({
      kind,
      messages: events.length,
      ranks: new Set(events.flatMap(({ rank }) => rank ?? [])).size,
      first_time: clockText(events[0]!.time),
      first_message: events[0]!.text,
    }));
    const quoted = ellipsize(first.text, QUOTED_LENGTH);
    const lead = isCause(first) ? 'First failure' : 'No log gives a cause. First sign';
    const sentences = [
      attempts.length > 1 && `Attempt ${attempts.indexOf(attempt) + 1} of ${attempts.length}.`,
      `${lead}: ${failureText(first)}, at ${placeOf(first)}: "${quoted}".`,
      others.length > 0 && `${count(others.length, 'other error')} came with it.`,
      silent.length > 0 &&
        silent.length <= NAMED_RANKS &&
        `Look at the ranks that reported nothing: ${silent.join(', ')}.`,
      /\* JOB \S+ ON \S+ CANCELLED AT \S+ \*/.test(first.text)
        ? 'The job was cancelled from outside, as by scancel.'
        : ADVICE[first.kind],
      failed.length > 1 &&
        `The earliest attempt to fail had ${failureText(firstFailure(failed[0]!)!)}.`,
    ];
    return {
      severity: status === 'failed' ? 'error' : 'warning',
      summary: sentences.filter(Boolean).join(' '),
      metrics: { failures: failed.length, ...rowOf(attempt) },
      tables: {
        failures: failed.map(rowOf),
        consequences,
        silent_ranks: silent.map((rank) => ({ rank })),
        log,
      },
    };
  },
};
