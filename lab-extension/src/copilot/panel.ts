import { Widget } from '@lumino/widgets';
import { button, make } from '../../../widgets/src/dom.js';
import type { ICommandRunner } from '../runner/tokens.js';
import { Access } from './access.js';
import { Backend } from './backend.js';
import { Chat } from './chat.js';
import { Findings } from './findings.js';
import { Queue } from './queue.js';

interface Part {
  readonly element: HTMLElement;
  refresh?(): Promise<void>;
}

/** Findings, the chat and the review queue, one at a time. Nothing runs until it is first shown. */
export class CopilotPanel extends Widget {
  private readonly backend: Backend;
  private readonly access: Access;
  private readonly where = make('span.pccx-note.pccx-grow');
  private readonly tabs: Map<Part, HTMLButtonElement>;
  private current: Part;

  constructor(runner: ICommandRunner) {
    super({ node: make('div.pccx-view.pccx-panel.pccx-copilot') });
    const backend = (this.backend = new Backend(runner));
    this.access = new Access(backend);
    this.current = new Findings(backend);
    const parts = { Findings: this.current, Chat: new Chat(backend), Review: new Queue(backend) };
    this.tabs = new Map(
      Object.entries(parts).map(([label, part]): [Part, HTMLButtonElement] => [
        part,
        make('button', { role: 'tab', onclick: () => this.select(part) }, label),
      ]),
    );
    for (const field of [backend.traceField, backend.designField]) {
      field.title = 'A path; by default what the notebook in front last opened';
      field.addEventListener('change', () => this.refresh());
    }
    this.node.append(
      make(
        'div.pccx-bar',
        {},
        make('b', {}, 'pccx copilot'),
        this.where,
        button('Refresh', () => this.refresh()),
      ),
      make('div.pccx-bar', {}, backend.traceField, backend.designField),
      this.access.element,
      make('div', { role: 'tablist' }, ...this.tabs.values()),
      ...[...this.tabs.keys()].map(({ element }) => element),
    );
  }

  /** Call it when another widget has come to the front. */
  follow(): void {
    if (this.isVisible && this.backend.follow()) this.refresh();
  }

  protected override onAfterShow(): void {
    this.refresh();
  }

  private select(part: Part): void {
    this.current = part;
    this.refresh();
  }

  private refresh(): void {
    this.backend.follow();
    const { session, folder } = this.backend.place;
    this.where.textContent = session ? session.name : `/${folder}`;
    for (const [part, tab] of this.tabs) {
      part.element.hidden = part !== this.current;
      tab.ariaSelected = String(part === this.current);
    }
    // Findings need no model, so that tab does not ask for consent.
    this.toggleClass('pccx-copilot-offline', this.current instanceof Findings);
    void this.access.refresh();
    void this.current.refresh?.();
  }
}
