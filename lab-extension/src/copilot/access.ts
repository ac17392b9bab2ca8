import { PathExt } from '@jupyterlab/coreutils';
import type { ModelStatus } from '../../../schemas/copilot.js';
import type { Options } from '../../../schemas/figures.js';
import { button, make } from '../../../widgets/src/dom.js';
import { Status } from '../../../widgets/src/parts.js';
import type { Backend } from './backend.js';

const NO_KEY =
  'There is no key for a model. To ask questions and draft comments, set ANTHROPIC_API_KEY in the environment that starts JupyterLab. Findings, fixes, previews and reviews work without one.';

/** Says whether a model can be used, and asks for consent. */
export class Access {
  readonly element = make('div.pccx-copilot-access');

  constructor(private readonly backend: Backend) {}

  async refresh(change: Options = {}): Promise<void> {
    const { backend, element } = this;
    const status = new Status();
    const how = { inBackground: Object.keys(change).length === 0 };
    await status.during('', async () => {
      const model = await backend.data<ModelStatus>(
        'consent',
        { ...backend.design, ...change },
        how,
      );
      element.replaceChildren(...this.describe(model));
    });
    if (status.element.textContent) element.replaceChildren(status.element);
  }

  private describe({
    hasKey,
    hasConsent,
    model,
    address,
    project,
    disclosure,
  }: ModelStatus): HTMLElement[] {
    if (!hasKey) return [make('p.pccx-note', {}, NO_KEY)];
    if (hasConsent) {
      const revoke = button('Revoke consent', () => this.refresh({ revoke: true }));
      return [
        make(
          'div.pccx-bar',
          {},
          make('span.pccx-note.pccx-grow', {}, `${model} at ${address}`),
          revoke,
        ),
      ];
    }
    const folder = PathExt.join(this.backend.place.folder, project);
    return [
      make('p', {}, `Nothing is sent to ${address} until you agree for the project in /${folder}.`),
      make('ul', {}, ...disclosure.map((line) => make('li', {}, line))),
      make('p.pccx-note', {}, 'Preview shows a request, and sends nothing.'),
      button('Agree for this project', () => this.refresh({ agree: true })),
    ];
  }
}
