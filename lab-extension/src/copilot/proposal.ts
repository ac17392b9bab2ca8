import type { DiffRow, Review } from '../../../schemas/copilot.js';
import type { Options } from '../../../schemas/figures.js';
import { button, make } from '../../../widgets/src/dom.js';
import { Status } from '../../../widgets/src/parts.js';
import type { Backend } from './backend.js';

function diffTable(rows: readonly DiffRow[]): HTMLElement {
  const side = (text: string | null, change: string, { kind }: DiffRow): HTMLElement =>
    make(
      'td',
      { className: kind === 'changed' && text !== null ? change : '' },
      kind === 'gap' ? '⋯' : (text ?? ''),
    );
  return make(
    'table.pccx-copilot-diff',
    {},
    make('tr', {}, make('th', {}, 'Before'), make('th', {}, 'After')),
    ...rows.map((row) =>
      make('tr', {}, side(row.before, 'pccx-removed', row), side(row.after, 'pccx-added', row)),
    ),
  );
}

/** One proposal: its diff and flags, and what can be decided about it. */
export class ProposalCard {
  readonly element = make('li.pccx-copilot-proposal');
  private readonly status = new Status();

  constructor(
    private review: Review,
    private readonly backend: Backend,
  ) {
    this.showDiff();
  }

  private frame(body: HTMLElement | false, buttons: HTMLElement[]): void {
    const { id, module, file, status, flags, obstacle } = this.review;
    const warnings = [...flags, ...(obstacle ? [obstacle] : [])];
    this.element.replaceChildren(
      make(
        'div.pccx-bar',
        {},
        make('b', {}, module),
        make('span.pccx-note', {}, `${file}, ${id}, ${status}`),
      ),
      ...warnings.map((text) => make('p.pccx-copilot-finding.pccx-warning', {}, text)),
      make('div', {}, body),
      make('div.pccx-bar', {}, ...buttons),
      this.status.element,
    );
  }

  private showDiff(): void {
    const { status, rows, obstacle } = this.review;
    if (status !== 'pending') return this.frame(false, [button('Undo', () => this.decide('undo'))]);
    const accept = button('Accept', () => this.decide('accept'));
    accept.disabled = obstacle !== null;
    this.frame(rows.length > 0 && diffTable(rows), [
      accept,
      button('Edit', () => this.showEditor()),
      button('Reject', () => this.decide('reject')),
    ]);
  }

  private showEditor(): void {
    const fields = this.review.items.map(({ key, text }) => ({
      key,
      field: make('textarea.pccx-field', { value: text, placeholder: 'Left as it is' }),
    }));
    const save = (): Promise<void> =>
      this.decide('edit', { changes: fields.map(({ key, field }) => `${key}=${field.value}`) });
    const labels = fields.map(({ key, field }) => make('label', {}, make('code', {}, key), field));
    this.frame(make('div', {}, ...labels), [
      button('Save', save),
      button('Cancel', () => this.showDiff()),
    ]);
  }

  private decide(verb: string, options: Options = {}): Promise<void> {
    return this.status.during('Working', async () => {
      this.review = await this.backend.data<Review>(verb, { id: this.review.id, ...options });
      this.showDiff();
    });
  }
}
