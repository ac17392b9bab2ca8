import { Widget } from '@lumino/widgets';
import type { ViewModel } from '../../../schemas/view-model.js';
import { make } from '../../../widgets/src/dom.js';
import { render } from '../../../widgets/src/index.js';
import { Status } from '../../../widgets/src/parts.js';
import { pccxIcon } from '../icon.js';
import type { OpenSource } from './source.js';

/** Each unit's page opens with the faults of the whole file, which need saying only once. */
function withoutRepeats(pages: readonly ViewModel[]): ViewModel[] {
  const opening = JSON.stringify(pages[0]?.blocks[0]);
  return pages.map((page, at) =>
    at > 0 && JSON.stringify(page.blocks[0]) === opening
      ? { ...page, blocks: page.blocks.slice(1) }
      : page,
  );
}

/** The page of each unit in a file, drawn again as the text changes. */
export class Preview extends Widget {
  private readonly lifetime = new AbortController();
  private readonly status = new Status();
  private readonly pages = make('div');
  private drawn = '';
  private endViews: (() => void)[] = [];

  constructor(private readonly source: OpenSource) {
    super({ node: make('div.pccx-view.pccx-panel.pccx-preview', { tabIndex: -1 }) });
    Object.assign(this.title, {
      label: `Preview of ${source.name}`,
      icon: pccxIcon,
      closable: true,
    });
    this.node.append(this.status.element, this.pages);
    source.follow(this.lifetime.signal, (signal) => this.refresh(signal));
  }

  override dispose(): void {
    this.lifetime.abort();
    for (const end of this.endViews) end();
    super.dispose();
  }

  protected override onActivateRequest(): void {
    this.node.focus();
  }

  protected override onCloseRequest(): void {
    this.dispose();
  }

  /** Pages that are as they were keep their zoom and their selection. */
  private draw(pages: readonly ViewModel[]): void {
    const { source, node } = this;
    const text = JSON.stringify(pages);
    if (text === this.drawn) return;
    this.drawn = text;
    const { scrollTop } = node;
    const host = source.runner.hostAt(() => source.place);
    for (const end of this.endViews) end();
    this.pages.replaceChildren();
    this.endViews = pages.map((page) => render(page, this.pages.appendChild(make('div')), host));
    node.scrollTop = scrollTop;
  }

  /** After a failure the last good pages stay. */
  private async refresh(signal: AbortSignal): Promise<void> {
    const { source, status } = this;
    if (!this.pages.hasChildNodes()) status.say('Reading…');
    try {
      const pages = await source.pages(signal);
      if (pages.length === 0)
        throw new Error(`${source.name} holds no module, interface or package.`);
      this.draw(withoutRepeats(pages));
      status.say('');
    } catch (error) {
      if (!signal.aborted) status.say((error as Error).message, true);
    }
  }
}
