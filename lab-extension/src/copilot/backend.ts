import type { Options } from '../../../schemas/figures.js';
import type { RunResult } from '../../../schemas/workbench.js';
import { textField } from '../../../widgets/src/dom.js';
import { render } from '../../../widgets/src/index.js';
import type { ICommandRunner, Place, RunOptions } from '../runner/tokens.js';

function pathIn(field: HTMLInputElement): string[] {
  const path = field.value.trim();
  return path ? [path] : [];
}

/** Runs the `copilot` commands on what the panel's fields name, or else on the notebook's subjects. */
export class Backend {
  readonly traceField = textField('Trace', 'text');
  readonly designField = textField('Design', 'text');
  /** It changes only when the panel is refreshed, so that an action applies to what is on screen. */
  place: Place = { folder: '' };

  constructor(private readonly runner: ICommandRunner) {}

  get trace(): Options {
    return { trace: pathIn(this.traceField) };
  }

  get design(): Options {
    return { paths: pathIn(this.designField) };
  }

  /** Moves to the notebook or folder in front. False if it is there already. */
  follow(): boolean {
    const { session, folder } = this.place;
    this.place = this.runner.currentPlace();
    return this.place.session !== session || this.place.folder !== folder;
  }

  run(verb: string, options: Options, how: RunOptions = {}): Promise<RunResult> {
    const call = { command: `copilot ${verb}`, options };
    return this.runner.run(call, { place: this.place, recall: true, ...how });
  }

  async data<Data>(verb: string, options: Options, how: RunOptions = {}): Promise<Data> {
    const { json } = await this.run(verb, options, { ...how, withData: true });
    return JSON.parse(json ?? 'null') as Data;
  }

  /** Shows a command's own view in `element`. */
  async show(verb: string, options: Options, element: HTMLElement): Promise<void> {
    const { view } = await this.run(verb, options);
    render(
      view,
      element,
      this.runner.hostAt(() => this.place),
    );
  }
}
