import type { Call } from '../../../schemas/figures.js';
import type { RunResult } from '../../../schemas/workbench.js';
import { button, make } from '../../../widgets/src/dom.js';
import { render } from '../../../widgets/src/index.js';
import { Status } from '../../../widgets/src/parts.js';
import type { ICommandRunner, Place } from '../runner/tokens.js';

/** Runs one command at a time, and shows its progress, its output and its result. */
export class ResultArea {
  readonly element = make('div.pccx-result');
  private running = new AbortController();
  private endView = (): void => undefined;

  constructor(
    private readonly runner: ICommandRunner,
    private readonly place: Place,
  ) {}

  async run(call: Call): Promise<void> {
    this.dispose();
    const { runner, place } = this;
    const running = (this.running = new AbortController());
    const status = new Status();
    const notes = make('div.pccx-status');
    const stream = make('pre', { hidden: true });
    const view = make('div');
    const progress = make('progress');
    const controls = make(
      'div.pccx-bar',
      {},
      progress,
      button('Stop', () => running.abort()),
    );
    const show = (result: RunResult): void => {
      if (running !== this.running) return;
      this.endView();
      this.endView = render(
        result.view,
        view,
        runner.hostAt(() => place),
      );
    };
    this.element.replaceChildren(controls, status.element, notes, stream, view);
    status.say('Running…');
    try {
      const result = await runner.run(call, {
        place,
        recall: true,
        signal: running.signal,
        onProgress({ label, done, total }) {
          status.say(`${label}…`);
          if (done !== undefined && total) progress.value = done / total;
          else progress.removeAttribute('value');
        },
        onNote: (text) => notes.append(`${text}\n`),
        onChunk(text) {
          stream.hidden = false;
          stream.append(text);
        },
        onStarted(started) {
          progress.remove();
          status.say('It runs until you stop it or close this tab.');
          show(started);
        },
      });
      show(result);
      status.say(result.failed ? 'In a shell, this ends with exit status 1.' : '', result.failed);
    } catch (error) {
      status.say((error as Error).message, !running.signal.aborted);
    }
    controls.remove();
  }

  dispose(): void {
    this.running.abort();
    this.endView();
  }
}
