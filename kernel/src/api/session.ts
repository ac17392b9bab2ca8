import type { Analyzer } from '../analysis/analyzer.js';
import type { UserAnalyzer } from '../analysis/registry.js';
import type { Command } from '../commands/command.js';
import { invoke, type CommandOutcome } from '../commands/invoke.js';
import { Memory } from '../commands/memory.js';
import type { GivenOptions } from '../commands/options.js';
import { replayLine } from '../commands/replay.js';
import { resolveOptions } from '../commands/resolve-options.js';
import type { Context } from '../io/context.js';

/** What a session runs in: a notebook, or an ordinary program. */
export interface Host {
  /** The context for work that starts now. */
  context(): Context;
  /** Work that may have reported progress has ended. */
  settled?(): void;
  /** A service has something to say after it has started. */
  serviceNote?(service: RunningService, message: string): void;
  serviceEnded?(service: RunningService, failure?: unknown): void;
}

/** A command that goes on in the background, such as `docs watch`. */
export interface RunningService<Status = unknown> {
  readonly id: number;
  readonly replay: string;
  readonly status: Status;
  readonly isRunning: boolean;
  /** Settles when it has ended; rejects if it failed. */
  readonly finished: Promise<void>;
  stop(): Promise<void>;
}

/** An outcome whose `replay` is null when no command line can give the same data. */
export type Result = (
  | Omit<Extract<CommandOutcome, { kind: 'value' }>, 'replay'>
  | Omit<Extract<CommandOutcome, { kind: 'stream' }>, 'replay'>
  | (Omit<Extract<CommandOutcome, { kind: 'service' }>, 'replay'> & { service: RunningService })
) & { replay: string | null };

/** Whether a result names, at any depth where findings lie, an analyzer in `ids`. */
function mentionsAnalyzer(value: unknown, ids: ReadonlySet<unknown>, depth: number = 4): boolean {
  if (typeof value !== 'object' || value === null || depth === 0) return false;
  const { analyzer, id } = value as { analyzer?: unknown; id?: unknown };
  if (ids.has(analyzer ?? id)) return true;
  return Object.values(value).some((inner) => mentionsAnalyzer(inner, ids, depth - 1));
}

/** Runs commands for one notebook or program, and keeps what they leave open. */
export class Session {
  readonly memory = new Memory();
  readonly services = new Map<number, RunningService>();
  /** Those that this session's own code has registered, by id. */
  readonly analyzers = new Map<string, Analyzer>();
  private registering: Promise<unknown> = Promise.resolve();
  /** Closed with the session. */
  readonly resources = new Set<{ close(): Promise<void> }>();
  private readonly results = new WeakMap<object, Result>();
  private readonly underWay = new Set<Promise<unknown>>();
  private servicesStarted = 0;

  constructor(readonly host: Host) {}

  /** Runs `work` in the host's context. */
  async perform<T>(work: (context: Context) => Promise<T>): Promise<T> {
    const running = work({ ...this.host.context(), analyzers: this.analyzers });
    this.underWay.add(running);
    try {
      return await running;
    } finally {
      this.underWay.delete(running);
      this.host.settled?.();
    }
  }

  async run(command: Command, given: GivenOptions, memory: Memory = this.memory): Promise<Result> {
    await this.registering;
    if (command.kind === 'service') return this.startService(command, given);
    const outcome = await this.perform((context) => invoke(command, given, context, memory));
    if (outcome.kind !== 'value') return outcome as Result;
    const result = { ...outcome, replay: this.replayOf(command, outcome) };
    if (typeof result.value === 'object' && result.value) this.results.set(result.value, result);
    return result;
  }

  /** The data of a value command. */
  async value<Row extends Command & { kind: 'value' }>(
    command: Row,
    given: GivenOptions,
    memory?: Memory,
  ): Promise<Awaited<ReturnType<Row['run']>>> {
    const { value } = (await this.run(command, given, memory)) as Extract<
      Result,
      { kind: 'value' }
    >;
    return value as Awaited<ReturnType<Row['run']>>;
  }

  /** Null for a result that rests on an analyzer which this session's own code has registered. */
  replayOf(command: Command, outcome: CommandOutcome): string | null {
    const usesOwnCode =
      outcome.kind === 'value' &&
      this.analyzers.size > 0 &&
      'analyzer' in command.options &&
      mentionsAnalyzer(outcome.value, new Set(this.analyzers.keys()));
    return usesOwnCode ? null : outcome.replay;
  }

  /** Commands wait for it, so it need not be awaited. */
  registerAnalyzer(analyzer: UserAnalyzer): Promise<void> {
    const registered = import('../analysis/registry.js').then(({ checkedAnalyzer }) => {
      const valid = checkedAnalyzer(analyzer, 'registerAnalyzer');
      this.analyzers.set(valid.id, valid);
    });
    this.registering = registered.catch(() => undefined);
    // A promise of its own, so that a failure which nobody awaits is still reported.
    return registered.then();
  }

  /** The run that gave `value`, which holds its view and its replay line. */
  resultOf(value: unknown): Result | undefined {
    return this.results.get(value as object);
  }

  async stopServices(): Promise<void> {
    await Promise.all([...this.services.values()].map((service) => service.stop()));
  }

  /** It waits for work that is under way, which removes its temporary files as it ends. */
  async close(): Promise<void> {
    await Promise.allSettled([
      ...this.underWay,
      this.stopServices(),
      ...[...this.resources].map((each) => each.close()),
    ]);
  }

  /** The host can cancel a service only while it starts; afterwards it has a life of its own. */
  private async startService(command: Command, given: GivenOptions): Promise<Result> {
    // Running a cell again restarts its service, rather than starting a second on the same files.
    const replay = replayLine(command, resolveOptions(command, this.memory.fill(command, given)));
    await [...this.services.values()].find((running) => running.replay === replay)?.stop();

    const stopping = new AbortController();
    let service: RunningService | undefined = undefined;
    const outcome = await this.perform(async ({ cwd, signal, progress, note }) => {
      const cancel = (): void => stopping.abort(signal.reason);
      signal.throwIfAborted();
      signal.addEventListener('abort', cancel);
      const context: Context = {
        cwd,
        signal: stopping.signal,
        progress: (update) => (service ? undefined : progress(update)),
        note: (message, options) =>
          service && this.host.serviceNote
            ? this.host.serviceNote(service, message)
            : note(message, options),
      };
      return invoke(command, given, context, this.memory).finally(() =>
        signal.removeEventListener('abort', cancel),
      );
    });
    if (outcome.kind !== 'service') return outcome;

    const id = ++this.servicesStarted;
    const finished = outcome.finished
      .catch((error: unknown) => {
        if (!stopping.signal.aborted) throw error;
      })
      .finally(() => this.services.delete(id));
    const stop = async (): Promise<void> => {
      stopping.abort();
      await finished.catch(() => undefined);
    };
    const { services, host } = this;
    const started: RunningService = {
      id,
      replay: outcome.replay,
      status: outcome.value,
      get isRunning() {
        return services.has(id);
      },
      finished,
      stop,
    };
    service = started;
    services.set(id, service);
    if (host.serviceEnded) {
      const report = (failure?: unknown): void => host.serviceEnded?.(started, failure);
      finished.then(report, report);
    }
    const result = { ...outcome, service };
    this.results.set(service, result);
    return result;
  }
}
