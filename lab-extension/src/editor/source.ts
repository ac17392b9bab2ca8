import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { Options } from '../../../schemas/figures.js';
import type { RunResult } from '../../../schemas/workbench.js';
import type { ICommandRunner, Place } from '../runner/tokens.js';

/** A SystemVerilog file that is open in the editor. Commands run in its folder. */
export class OpenSource {
  constructor(
    readonly context: DocumentRegistry.Context,
    readonly runner: ICommandRunner,
  ) {}

  get name(): string {
    return PathExt.basename(this.context.path);
  }

  get place(): Place {
    return { folder: PathExt.dirname(this.context.path) };
  }

  /** Runs `work` now and after each save. Its signal aborts at the next, and when `lifetime` does. */
  follow(lifetime: AbortSignal, work: (signal: AbortSignal) => Promise<void>): void {
    let running = new AbortController();
    const restart = (): void => {
      running.abort();
      running = new AbortController();
      if (!lifetime.aborted) void work(running.signal);
    };
    const onSave = (_: unknown, state: DocumentRegistry.SaveState): void => {
      if (state === 'completed') restart();
    };
    this.context.saveState.connect(onSave);
    lifetime.addEventListener('abort', () => {
      this.context.saveState.disconnect(onSave);
      running.abort();
    });
    void this.context.ready.then(restart);
  }

  run(command: string, options: Options, signal: AbortSignal): Promise<RunResult> {
    return this.runner.run(
      { command, options },
      { place: this.place, signal, withData: true, inBackground: true },
    );
  }

  /**
   * Reads the file with the sources of its pccx.toml, so that packages and children resolve. Where
   * there are none, or it is not among them, it is read alone.
   */
  async design(signal: AbortSignal): Promise<{ options: Options; units: string[] }> {
    const read = async (options: Options): Promise<{ options: Options; units: string[] }> => {
      const { json = '' } = await this.run('ingest', options, signal);
      const { modules, interfaces, packages } = JSON.parse(json) as Record<
        'modules' | 'interfaces' | 'packages',
        { id: string; file: string; line: number }[]
      >;
      const own = [...modules, ...interfaces, ...packages].filter(({ file }) => file === this.name);
      return {
        options,
        units: own.sort((left, right) => left.line - right.line).map(({ id }) => id),
      };
    };
    const inProject = await read({}).catch(() => undefined);
    return inProject?.units.length ? inProject : read({ paths: [this.name] });
  }
}
