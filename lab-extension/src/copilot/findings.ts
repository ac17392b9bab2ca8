import type { RankedFinding } from '../../../schemas/copilot.js';
import { button, make, textField } from '../../../widgets/src/dom.js';
import { Status } from '../../../widgets/src/parts.js';
import type { Backend } from './backend.js';

/** The ranked findings, each with its explanation and its fixes. None of it needs a model. */
export class Findings {
  readonly element: HTMLElement;
  private readonly status = new Status();
  private readonly list = make('ol');
  private loading = new AbortController();

  constructor(private readonly backend: Backend) {
    const intent = textField('A problem in plain words', 'text');
    const fix = make('div.pccx-copilot-detail');
    const suggest = (event: Event): void => {
      event.preventDefault();
      void this.status.during('', () => backend.show('fix', { text: intent.value }, fix));
    };
    const submit = make('button.pccx-button', {}, 'Suggest a fix');
    const form = make('form.pccx-bar', { onsubmit: suggest }, intent, submit);
    this.element = make('div', {}, form, fix, this.status.element, this.list);
  }

  async refresh(): Promise<void> {
    this.loading.abort();
    const { signal } = (this.loading = new AbortController());
    const { backend, status, list } = this;
    list.replaceChildren();
    status.say('Analyzing…');
    try {
      const { ranking, trace } = await backend.data<{ ranking: RankedFinding[]; trace: unknown }>(
        'summary',
        backend.trace,
        { signal, inBackground: true },
      );
      list.replaceChildren(...ranking.map((finding) => this.row(finding)));
      if (!trace) status.say('No trace loaded. Name one above, or open one in a notebook.');
      else status.say(ranking.length > 0 ? '' : 'No analyzer applies to this trace.');
    } catch (error) {
      if (!signal.aborted) status.say((error as Error).message, true);
    }
  }

  private row({ analyzer, severity, basis, summary, strategies }: RankedFinding): HTMLElement {
    const { backend } = this;
    const status = new Status();
    const detail = make('div.pccx-copilot-detail');
    let shown: string | undefined;
    const toggle = (label: string, show: () => Promise<void>): HTMLElement =>
      button(label, () => {
        shown = shown === label ? undefined : label;
        return shown ? status.during('Running', show) : detail.replaceChildren();
      });
    const explain = toggle('Explain', () =>
      backend.show('explain', { id: analyzer, ...backend.trace }, detail),
    );
    const fixes = strategies.map((slug) =>
      toggle(`Fix: ${slug}`, () => backend.show('fix', { text: slug }, detail)),
    );
    return make(
      `li.pccx-copilot-finding.pccx-${severity}`,
      {},
      make(
        'div.pccx-bar',
        {},
        make('b', {}, analyzer),
        make('span.pccx-note', {}, `${severity}, ${basis}`),
      ),
      make('p', {}, summary),
      make('div.pccx-bar', {}, explain, ...fixes),
      status.element,
      detail,
    );
  }
}
