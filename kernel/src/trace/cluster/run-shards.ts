/** Runs one command for each shard on a Ray cluster, with retries, and stops them when cancelled. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { count } from '../../io/words.js';
import { type RayJob, type RayJobs, RayUnavailableError } from './ray-jobs.js';

const POLL_MS = 1000;
/** Requests in a row that may go unanswered, once the cluster has answered at all. */
const MAX_SILENCES = 30;
/** Ray fails a job that has been queued for long, so the rest wait here. */
const MAX_SUBMITTED = 256;
/** That is no fault of a shard while others keep the cluster's CPUs busy. */
const QUEUED_TOO_LONG = 'JOB_SUPERVISOR_ACTOR_START_TIMEOUT';
const STOP_MS = 10_000;

export interface ShardRun {
  /** The shell command of each shard. */
  commands: readonly string[];
  retries: number;
  pollMs?: number;
}

class Run {
  private readonly name = `pccx-${randomUUID().slice(0, 8)}`;
  private readonly live = new Set<string>();
  private readonly running = new Set<string>();
  private readonly failure = new AbortController();
  private readonly signal: AbortSignal;
  private hasAnswered = false;
  private done = 0;

  constructor(
    private readonly ray: RayJobs,
    private readonly options: ShardRun,
    private readonly context: Context,
  ) {
    this.signal = AbortSignal.any([context.signal, this.failure.signal]);
  }

  async all(): Promise<void> {
    const { commands } = this.options;
    const waiting = commands.entries();
    const lane = async (): Promise<void> => {
      for (const [shard, command] of waiting) await this.shard(shard, command);
    };
    this.report();
    await Promise.all(
      Array.from({ length: Math.min(commands.length, MAX_SUBMITTED) }, () =>
        lane().catch((error: unknown) => this.failure.abort(error)),
      ),
    );
    await this.stopLive();
    this.signal.throwIfAborted();
  }

  private report(): void {
    const total = this.options.commands.length;
    this.context.progress({
      label: `Converting ${count(total, 'shard')} on Ray`,
      done: this.done,
      total,
    });
  }

  private async shard(shard: number, command: string): Promise<void> {
    const name = `Shard ${shard}/${this.options.commands.length}`;
    for (let [attempt, failures] = [0, 0]; ; attempt++) {
      const doneBefore = this.done;
      const id = `${this.name}-${shard}-${attempt}`;
      const job = await this.job(id, command);
      if (job?.status === 'SUCCEEDED') break;
      const isBusy = this.done > doneBefore || this.running.size > 0;
      if (job?.error_type === QUEUED_TOO_LONG && isBusy) continue;
      const problem = await this.problemOf(id, job);
      if (++failures > this.options.retries) {
        throw new UserError(
          `${name} failed ${count(failures, 'time')} on Ray: ${problem}\nFinished shards are kept. It ran:\n  ${command}`,
        );
      }
      this.context.note(`${name} failed and is tried again: ${problem}`);
    }
    this.done++;
    this.report();
  }

  /** Runs a job to its end. Undefined if the cluster forgets it. */
  private async job(id: string, command: string): Promise<RayJob | undefined> {
    const { ray, signal } = this;
    this.live.add(id);
    // An answer may be lost after the job was taken, and Ray refuses an id twice.
    await this.patiently(async (isRepeat) => {
      if (!isRepeat || !(await ray.job(id, signal))) await ray.submit(id, command, signal);
    });
    for (;;) {
      await this.pause();
      const job = await this.patiently(() => ray.job(id, signal));
      if (job?.status === 'RUNNING') this.running.add(id);
      if (job?.status === 'PENDING' || job?.status === 'RUNNING') continue;
      this.live.delete(id);
      this.running.delete(id);
      if (job?.status !== 'STOPPED') return job;
      throw new UserError(`The job ${id} was stopped on the cluster.`);
    }
  }

  private async problemOf(id: string, job: RayJob | undefined): Promise<string> {
    if (!job) return 'the cluster no longer knows the job.';
    const hasRun = typeof job.driver_exit_code === 'number';
    const logs = hasRun ? await this.ray.logs(id, this.signal).catch(() => '') : '';
    return logs.trim().split('\n').at(-1) || (job.message ?? 'no reason given.').split('\n')[0]!;
  }

  private pause(): Promise<void> {
    // A signal of its own, since Node warns of many listeners on one.
    return sleep(this.options.pollMs ?? POLL_MS, undefined, {
      signal: AbortSignal.any([this.signal]),
    });
  }

  private async patiently<T>(request: (isRepeat: boolean) => Promise<T>): Promise<T> {
    for (let silences = 0; ; silences++) {
      try {
        const answer = await request(silences > 0);
        this.hasAnswered = true;
        return answer;
      } catch (error) {
        const limit = this.hasAnswered ? MAX_SILENCES : 2;
        if (!(error instanceof RayUnavailableError) || silences >= limit) throw error;
        await this.pause();
      }
    }
  }

  private async stopLive(): Promise<void> {
    const ids = [...this.live];
    const signal = AbortSignal.timeout(STOP_MS);
    const stops = await Promise.allSettled(ids.map((id) => this.ray.stop(id, signal)));
    const left = ids.filter((_, index) => stops[index]!.status === 'rejected');
    if (left.length > 0 && this.hasAnswered)
      this.context.note(`Could not stop these jobs; use "ray job stop": ${left.join(' ')}`);
  }
}

export function runShards(ray: RayJobs, options: ShardRun, context: Context): Promise<void> {
  return new Run(ray, options, context).all();
}
