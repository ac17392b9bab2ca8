/** Runs one command for each share on a Ray cluster, with retries, and stops them when cancelled. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { count } from '../../io/words.js';
import { type RayJobs, RayUnavailableError } from './ray-jobs.js';

const POLL_MS = 1000;
/** Requests in a row that may go unanswered, once the cluster has answered at all. */
const MOST_SILENCES = 30;
/** Ray fails a job that has been queued for long, so the rest wait here. */
const MOST_SUBMITTED = 256;
const STOP_MS = 10_000;

export interface ShareRun {
  /** The shell command of each share. */
  commands: readonly string[];
  retries: number;
  pollMs?: number;
}

class Run {
  private readonly name = `pccx-${randomUUID().slice(0, 8)}`;
  private readonly live = new Set<string>();
  private readonly failure = new AbortController();
  private readonly signal: AbortSignal;
  private hasAnswered = false;
  private done = 0;

  constructor(
    private readonly ray: RayJobs,
    private readonly options: ShareRun,
    private readonly context: Context,
  ) {
    this.signal = AbortSignal.any([context.signal, this.failure.signal]);
  }

  async all(): Promise<void> {
    const { commands } = this.options;
    const waiting = commands.entries();
    const lane = async (): Promise<void> => {
      for (const [share, command] of waiting) await this.share(share, command);
    };
    this.report();
    await Promise.all(
      Array.from({ length: Math.min(commands.length, MOST_SUBMITTED) }, () =>
        lane().catch((error: unknown) => this.failure.abort(error)),
      ),
    );
    await this.stopLive();
    this.signal.throwIfAborted();
  }

  private report(): void {
    const total = this.options.commands.length;
    this.context.progress({
      label: `Converting ${count(total, 'share')} on Ray`,
      done: this.done,
      total,
    });
  }

  private async share(share: number, command: string): Promise<void> {
    const name = `Share ${share}/${this.options.commands.length}`;
    for (let attempt = 0; ; attempt++) {
      const problem = await this.job(`${this.name}-${share}-${attempt}`, command);
      if (problem === undefined) break;
      if (attempt >= this.options.retries) {
        throw new UserError(
          `${name} failed ${count(attempt + 1, 'time')} on Ray: ${problem}\nFinished shares are kept. It ran:\n  ${command}`,
        );
      }
      this.context.note(`${name} failed and is tried again: ${problem}`);
    }
    this.done++;
    this.report();
  }

  /** What went wrong, if anything did. */
  private async job(id: string, command: string): Promise<string | undefined> {
    const { ray, signal } = this;
    this.live.add(id);
    // An answer may be lost after the job was taken, and Ray refuses an id twice.
    await this.patiently(async (isRepeat) => {
      if (!isRepeat || !(await ray.job(id, signal))) await ray.submit(id, command, signal);
    });
    for (;;) {
      await this.pause();
      const job = await this.patiently(() => ray.job(id, signal));
      if (job?.status === 'PENDING' || job?.status === 'RUNNING') continue;
      this.live.delete(id);
      if (!job) return 'the cluster no longer knows the job.';
      if (job.status === 'SUCCEEDED') return undefined;
      if (job.status === 'STOPPED')
        throw new UserError(`The job ${id} was stopped on the cluster.`);
      const logs = await ray.logs(id, signal).catch(() => '');
      const isOwnExit = job.message?.includes('exit code') && logs.trim() !== '';
      return isOwnExit
        ? logs.trim().split('\n').at(-1)
        : (job.message ?? 'no reason given.').split('\n')[0];
    }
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
        const limit = this.hasAnswered ? MOST_SILENCES : 2;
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

export function runShares(ray: RayJobs, options: ShareRun, context: Context): Promise<void> {
  return new Run(ray, options, context).all();
}
