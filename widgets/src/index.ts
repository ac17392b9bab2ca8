import { VIEW_VERSION } from '../../schemas/display/channels.js';
import type { Action } from '../../schemas/figures.js';
import type { ViewModel, WidgetBlock } from '../../schemas/view-model.js';
import { chartView } from './chart.js';
import { DiagramView } from './diagram/view.js';
import { button, make } from './dom.js';
import figureStyles from './figures.css';
import { type Host, kernelFor, type Surroundings } from './host.js';
import { replayLine, Status } from './parts.js';
import sharedStyles from './style.css';
import tableStyles from './table/style.css';
import { TableView } from './table/view.js';
import { TimelineView } from './timeline/view.js';

export type { Host, Kernel } from './host.js';

/** Buttons that each run a command, and the result of the last one pressed. */
function actionsView(actions: readonly Action[], around: Surroundings): HTMLElement {
  const status = new Status();
  const result = make('div');
  let dispose = (): void => undefined;
  around.signal.addEventListener('abort', () => dispose());
  const buttons = actions.map(({ label, ...call }) =>
    button(label, () =>
      status.during('Running', async () => {
        const { view } = await kernelFor('This', around).run(call, around.signal);
        dispose();
        dispose = render(view, result, around);
      }),
    ),
  );
  return make('div', {}, make('div.pccx-bar', {}, ...buttons), status.element, result);
}

function blockView(block: WidgetBlock, around: Surroundings): HTMLElement {
  switch (block.type) {
    case 'html':
      return make('div.pccx-text', { innerHTML: block.html });
    case 'table':
      return new TableView(block, around).element;
    case 'diagram':
      return new DiagramView(block, around).element;
    case 'timeline':
      return new TimelineView(block.timeline, around, (model) => modelView(model, around)).element;
    case 'chart':
      return chartView(block, around);
    case 'actions':
      return actionsView(block.actions, around);
  }
}

function modelView({ blocks, footnote }: ViewModel, around: Surroundings): HTMLElement {
  const views = blocks.map((block) => blockView(block, around));
  // A notebook would take Enter from a form or a button, and cut its cell at an X beside W A S D.
  const onkeydown = (event: KeyboardEvent): void => {
    const isLetter = event.key.length === 1 && !event.ctrlKey && !event.metaKey && !event.altKey;
    if (isLetter || (event.key === 'Enter' && !event.shiftKey)) event.stopPropagation();
  };
  // MathJax would read the text between `$bits` and `$clog2` as a formula.
  return make(
    'div.pccx-view.tex2jax_ignore.mathjax_ignore',
    { onkeydown },
    ...views,
    footnote ? replayLine(footnote) : undefined,
  );
}

export function addStyles(): void {
  const id = 'pccx-widget-styles';
  const styles = sharedStyles + figureStyles + tableStyles;
  if (!document.getElementById(id)) document.head.append(make('style', { id }, styles));
}

export function canRender(model: unknown): model is ViewModel {
  return (model as Partial<ViewModel> | null)?.version === VIEW_VERSION;
}

/**
 * Draws a model in place of what `element` holds, and gives a function that ends it.
 * A model holds HTML and SVG, so it must be as trusted as the page itself.
 */
export function render(model: ViewModel, element: HTMLElement, host: Host): () => void {
  const lifetime = new AbortController();
  const { kernel } = host;
  addStyles();
  element.replaceChildren(
    modelView(model, { assetUrl: (name) => host.assetUrl(name), kernel, signal: lifetime.signal }),
  );
  return () => lifetime.abort();
}
