import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { type IRenderMime, IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { Widget } from '@lumino/widgets';
import { VIEW_MIME } from '../../../schemas/display/channels.js';
import { make } from '../../../widgets/src/dom.js';
import { canRender, render } from '../../../widgets/src/index.js';
import { placeAround } from '../runner/runner.js';
import { ICommandRunner } from '../runner/tokens.js';

/** Ahead of HTML, which has 50, and of JupyterLab's own Vega-Lite. */
const RANK = 40;

class ViewOutput extends Widget implements IRenderMime.IRenderer {
  private end: (() => void) | undefined;

  constructor(
    private readonly runner: ICommandRunner,
    private readonly resolver: IRenderMime.IResolver | null,
  ) {
    super();
  }

  async renderModel({ data }: IRenderMime.IMimeModel): Promise<void> {
    const model: unknown = data[VIEW_MIME];
    this.end?.();
    if (!canRender(model)) {
      const note = 'A newer pccx made this output. Upgrade to see it in full.';
      this.node.replaceChildren(make('pre', {}, `${note}\n\n${data['text/plain'] as string}`));
      return;
    }
    const host = this.runner.hostAt(() => placeAround(this) ?? this.runner.currentPlace());
    this.end = render(model, this.node, host);
    await this.resolveLinks();
  }

  override dispose(): void {
    this.end?.();
    super.dispose();
  }

  /** Links to files that a command wrote are relative to the notebook. */
  private async resolveLinks(): Promise<void> {
    const { resolver } = this;
    for (const link of this.node.querySelectorAll('a')) {
      const address = link.getAttribute('href') ?? '';
      if (resolver?.isLocal?.(address))
        link.href = await resolver.getDownloadUrl(await resolver.resolveUrl(address));
    }
  }
}

export const outputsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:outputs',
  description: "Draws the pccx kernel's outputs as widgets.",
  autoStart: true,
  requires: [IRenderMimeRegistry, ICommandRunner],
  activate(_app, registry: IRenderMimeRegistry, runner: ICommandRunner) {
    const factory: IRenderMime.IRendererFactory = {
      // So in an untrusted notebook JupyterLab shows the sanitised fallback, and no code of ours runs.
      safe: false,
      mimeTypes: [VIEW_MIME],
      createRenderer: ({ resolver }) => new ViewOutput(runner, resolver),
    };
    registry.addFactory(factory, RANK);
  },
};
