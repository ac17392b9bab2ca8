import { Widget } from '@lumino/widgets';
import { button, make } from '../../../widgets/src/dom.js';
import { replayLine } from '../../../widgets/src/parts.js';
import { pccxIcon } from '../icon.js';
import type { HistoryEntry } from '../runner/tokens.js';

const TITLE = 'pccx history';

/** The replay lines of this page's session, newest first. */
export class HistoryPanel extends Widget {
  private readonly list = make('ol');
  private readonly intro = make(
    'p.pccx-note',
    {},
    'What you run from the palette, a menu or a widget is listed here by its replay line.',
  );

  constructor() {
    super({ node: make('div.pccx-view.pccx-panel.pccx-history', { tabIndex: -1 }) });
    this.id = 'pccx-history';
    Object.assign(this.title, { icon: pccxIcon, caption: TITLE });
    this.node.append(make('h2', {}, TITLE), this.intro, this.list);
  }

  add({ replay, folder }: HistoryEntry, insert: () => unknown): void {
    const place = make('span.pccx-note', {}, `in /${folder}`);
    const actions = make('div.pccx-bar', {}, button('Insert as cell', insert), place);
    this.intro.remove();
    this.list.prepend(make('li', {}, replayLine(replay), actions));
  }

  protected override onActivateRequest(): void {
    (this.list.querySelector('button') ?? this.node).focus();
  }
}
