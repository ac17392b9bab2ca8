/** What a job's files tell the planning models. Whatever they do not tell stays undefined. */
import { groupBy } from '../../io/groups.js';
import { UserError } from '../../io/errors.js';
import type { Trace } from '../../trace/trace.js';
import { membersOf } from '../gpu/runs.js';
import { timelinesOf } from '../gpu/times.js';
import { linkedWork } from '../gpu/work.js';
import { curvesOf, fit } from '../job/curves.js';
import { firstFailure, readHistory } from '../job/history.js';
import { logHeader, settingOf, stepLines } from '../job/logs.js';
import { mean } from '../statistics.js';
import { phasesOf, WARM_UP_STEPS } from '../job/tgs.js';

export type Measured = Partial<
  Record<
    | 'gpus'
    | 'nodes'
    | 'gpusPerNode'
    | 'lostRank'
    | 'stepSeconds'
    | 'tflops'
    | 'parameters'
    | 'sequence'
    | 'tokensPerStep'
    | 'latencyUs'
    | 'bandwidthGbps'
    | 'nodeBandwidthGbps'
    | 'mtbfHours'
    | 'faultCount'
    | 'restartSeconds',
    number
  >
>;

type RankTime = Record<'rank' | 'seconds', number>;

async function fromLogs(trace: Trace): Promise<Measured> {
  const { attempts, wallSeconds } = await readHistory({ trace });
  const steady = (await phasesOf(trace))[1];
  // The steady steps are the first attempt's, so its size is the one that goes with them.
  const first = attempts.find(({ steps }) => steps.length > 0) ?? attempts[0]!;
  const gpus = first.worldSize ?? NaN;
  const nodes = first.nodes ?? Number(settingOf(trace, 'nodes'));
  const tgs = steady?.tgs ?? NaN;
  const tflops = steady?.tflops ?? NaN;
  const stepSeconds = steady?.seconds ?? NaN;
  const faults = attempts
    .flatMap((attempt) => firstFailure(attempt) ?? [])
    .filter(({ kind }) => kind === 'hardware' || kind === 'network');
  // From an attempt's last step to the next one's first, so that waiting for time-outs counts.
  const gaps = attempts
    .slice(1)
    .map(
      ({ steps }, index) =>
        ((steps[0]?.time ?? NaN) - (attempts[index]!.steps.at(-1)?.time ?? NaN)) / 1e6,
    );
  return {
    gpus,
    nodes,
    gpusPerNode: Number.isInteger(gpus / nodes) ? gpus / nodes : NaN,
    lostRank: firstFailure(first)?.rank ?? NaN,
    stepSeconds,
    tflops,
    parameters: Number(((tflops * 1e12) / tgs / 6).toPrecision(3)),
    sequence: Number(settingOf(trace, 'sequence')),
    tokensPerStep: tgs * stepSeconds * gpus,
    mtbfHours: ((wallSeconds || NaN) * nodes) / 3600 / faults.length,
    faultCount: faults.length || NaN,
    restartSeconds: mean(gaps.filter((gap) => gap > 0)) ?? NaN,
  };
}

/** The link for which a ring would give the fitted curve of the widest all-reduce among `ranks`. */
async function linkOf(
  trace: Trace,
  isWanted: (ranks: number) => boolean,
): Promise<{ latency: number; bandwidth: number } | undefined> {
  const [curve] = (await curvesOf(trace))
    .filter(({ operation, ranks }) => operation === 'all_reduce' && ranks! > 1 && isWanted(ranks!))
    .sort(
      (left, right) =>
        right.ranks! - left.ranks! || left.points.at(-1)!.time_us - right.points.at(-1)!.time_us,
    );
  const line = curve && fit(curve.points);
  if (!line) return undefined;
  const hops = 2 * (curve.ranks! - 1);
  return {
    latency: line.latency_us / hops,
    bandwidth: ((line.bandwidth_gbps ?? NaN) * hops) / curve.ranks!,
  };
}

/** `nodeSize` tells benchmarks within a node from those across nodes. */
export async function measureJob(
  trace: Trace,
  nodeSize: (measured?: number) => number,
): Promise<Measured> {
  const all = trace.parts.some(logHeader) ? await fromLogs(trace) : {};
  if (trace.tables.includes('benchmark_sizes')) {
    const size = nodeSize(all.gpusPerNode || undefined);
    const within = await linkOf(trace, (ranks) => ranks <= size);
    const across = await linkOf(trace, (ranks) => ranks > size);
    all.latencyUs = (across ?? within)?.latency;
    all.bandwidthGbps = across?.bandwidth;
    all.nodeBandwidthGbps = within?.bandwidth;
  }
  return Object.fromEntries(Object.entries(all).filter(([, value]) => Number.isFinite(value)));
}

/** Without steps, a whole profile counts as one. */
async function computationTimes(trace: Trace): Promise<RankTime[]> {
  const work = `(FROM ${await linkedWork({ trace })}
    QUALIFY step IS NOT NULL OR count(step) OVER () = 0 ORDER BY rank, part, device, step, start)`;
  const numbered = `(SELECT * REPLACE (coalesce(step, 0) AS step) FROM ${work})`;
  const rows = await timelinesOf(trace.database, numbered, ['rank', 'part', 'device', 'step']);
  return rows.map((row) => ({
    rank: Number(row.rank),
    seconds: Number(row.computation_ms) / 1000,
  }));
}

async function loggedTimes(trace: Trace): Promise<RankTime[]> {
  if (!trace.tables.includes('train_steps')) return [];
  return trace.database.rows<RankTime>(`
    SELECT rank, seconds FROM ${(await stepLines(trace)).rows} WHERE rank IS NOT NULL AND seconds > 0
    QUALIFY dense_rank() OVER (ORDER BY step) > ${WARM_UP_STEPS} ORDER BY rank, seconds`);
}

/** Each rank's seconds in its steps. A profile gives computation alone; a log's times include waiting. */
export async function rankTimes(
  trace: Trace,
): Promise<{ times: Map<number, number[]>; origin: string }> {
  const members = membersOf(trace);
  if (members.some(({ config }) => config !== ''))
    throw new UserError(
      `${trace.summary.paths.join(', ')}: holds several runs. Give the folder of one.`,
    );
  const isProfiled = members.length > 1;
  const rows = await (isProfiled ? computationTimes(trace) : loggedTimes(trace));
  const ranks = [
    ...groupBy(
      rows.filter(({ seconds }) => seconds > 0),
      ({ rank }) => rank,
    ),
  ];
  return {
    times: new Map(ranks.map(([rank, own]) => [rank, own.map(({ seconds }) => seconds)])),
    origin: isProfiled
      ? 'computation in the profiles'
      : 'step lines, whose times include waiting and so understate the gain',
  };
}
