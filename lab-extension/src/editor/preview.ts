import { Widget } from '@lumino/widgets';
import { make } from '../../../widgets/src/dom.js';
import { render } from '../../../widgets/src/index.js';
import { Status } from '../../../widgets/src/parts.js';
import { pccxIcon } from '../icon.js';
import type { OpenSource } from './source.js';

/** The page of each unit in a file, drawn again at each save. */
export class Preview extends Widget {
  private readonly lifetime = new AbortController();
  private readonly status = new Status();
  private readonly pages = make('div');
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

  /** After a failure the last good pages stay. */
  private async refresh(signal: AbortSignal): Promise<void> {
    const { source, status } = this;
    if (!this.pages.hasChildNodes()) status.say('Reading…');
    try {
      const { options, units } = await source.design(signal);
      if (units.length === 0)
        throw new Error(`${source.name} holds no module, interface or package.`);
      const results = await Promise.all(
        units.map((name) => source.run('show', { ...options, name }, signal)),
      );
      for (const end of this.endViews) end();
      this.pages.replaceChildren();
      const host = source.runner.hostAt(() => source.place);
      this.endViews = results.map(({ view }) =>
        render(view, this.pages.appendChild(make('div')), host),
      );
      status.say('');
    } catch (error) {
      if (!signal.aborted) status.say((error as Error).message, true);
    }
  }
}
