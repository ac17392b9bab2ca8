import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { Design } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Options } from '../../../schemas/figures.js';
import type { ViewModel } from '../../../schemas/view-model.js';
import type { RunResult } from '../../../schemas/workbench.js';
import type { ICommandRunner, Place } from '../runner/tokens.js';

/** How long typing must pause before the text is read again. */
const PAUSE_MS = 400;

/** A SystemVerilog file as the editor holds it, saved or not. Commands run in its folder. */
export class OpenSource {
  /** Known from one save to the next. */
  private isInProject: boolean | undefined;

  constructor(
    private readonly context: DocumentRegistry.Context,
    readonly runner: ICommandRunner,
  ) {
    context.fileChanged.connect(() => (this.isInProject = undefined));
  }

  get name(): string {
    return PathExt.basename(this.context.path);
  }

  get place(): Place {
    return { folder: PathExt.dirname(this.context.path) };
  }

  /**
   * Runs `work` now, and whenever typing pauses or the file is saved. Its signal aborts at the next
   * change, so that no result is shown on a text that it is not about, and when `lifetime` does.
   */
  follow(lifetime: AbortSignal, work: (signal: AbortSignal) => Promise<void>): void {
    const { context } = this;
    let running = new AbortController();
    let pause: number | undefined;
    const stop = (): void => {
      running.abort();
      clearTimeout(pause);
    };
    const start = (): void => {
      stop();
      running = new AbortController();
      if (!lifetime.aborted) void work(running.signal);
    };
    const onChange = (): void => {
      stop();
      pause = window.setTimeout(start, PAUSE_MS);
    };
    void context.ready.then(() => {
      if (lifetime.aborted) return;
      const changes = [context.model.contentChanged, context.fileChanged];
      for (const change of changes) change.connect(onChange);
      lifetime.addEventListener('abort', () => {
        for (const change of changes) change.disconnect(onChange);
        stop();
      });
      start();
    });
  }

  /** What `docs check` finds in this file. */
  async diagnostics(
    signal: AbortSignal,
  ): Promise<{ diagnostics: Diagnostic[]; replay: string | null }> {
    const { json = '', replay } = await this.run('docs check', await this.design(signal), signal);
    const { diagnostics } = JSON.parse(json) as { diagnostics: Diagnostic[] };
    return { diagnostics: diagnostics.filter(({ file }) => file === this.name), replay };
  }

  /** What `show` gives for each unit in this file, from the top down. */
  async pages(signal: AbortSignal): Promise<ViewModel[]> {
    const [design, { modules, interfaces, packages }] = await Promise.all([
      this.design(signal),
      this.ingest({ paths: [this.name] }, signal),
    ]);
    const units = [...modules, ...interfaces, ...packages]
      .filter(({ file }) => file === this.name)
      .sort((left, right) => left.line - right.line);
    return Promise.all(
      units.map(async ({ id }) => (await this.run('show', { ...design, name: id }, signal)).view),
    );
  }

  /**
   * The file is read with the sources of its pccx.toml, so that packages and children resolve. Where
   * there are none, or it is not among them, it is read alone.
   */
  private async design(signal: AbortSignal): Promise<Options> {
    this.isInProject ??= await this.ingest({}, signal).then(
      ({ files }) => files.some(({ path }) => path === this.name),
      () => (signal.aborted ? undefined : false),
    );
    return this.isInProject ? {} : { paths: [this.name] };
  }

  private async ingest(options: Options, signal: AbortSignal): Promise<Design> {
    return JSON.parse((await this.run('ingest', options, signal)).json ?? '') as Design;
  }

  private run(command: string, options: Options, signal: AbortSignal): Promise<RunResult> {
    const { model } = this.context;
    const unsaved = model.dirty ? { [this.name]: model.toString() } : undefined;
    return this.runner.run(
      { command, options },
      { place: this.place, signal, unsaved, withData: true, inBackground: true },
    );
  }
}
