import { button, make, takeKeys } from './dom.js';

/** Keys as a reader knows them, what they do, and the action for each `KeyboardEvent.key`. */
export type Shortcut = [keys: string, purpose: string, actions?: Record<string, () => unknown>];

export interface Zoomable {
  readonly element: HTMLElement;
  zoom(factor: number): void;
  fit(): void;
}

export const ZOOM_STEP = 1.5;
/** As a share of what is in sight. */
export const PAN_STEP = 0.15;

/** The head of a diagram or a timeline: `tools`, the zoom buttons and a folded list of its keys. */
export function toolbar(
  figure: Zoomable,
  tools: readonly HTMLElement[],
  own: readonly Shortcut[],
): HTMLElement {
  const zoomIn = (): void => figure.zoom(ZOOM_STEP);
  const zoomOut = (): void => figure.zoom(1 / ZOOM_STEP);
  const fit = (): void => figure.fit();
  const toggleKeys = (): void => {
    list.hidden = !list.hidden;
    help.ariaExpanded = String(!list.hidden);
  };
  const shortcuts: Shortcut[] = [
    ['+ −', 'Zoom, as does the wheel', { '+': zoomIn, '=': zoomIn, '-': zoomOut }],
    ['0', 'Show all', { 0: fit }],
    ...own,
    ['?', 'Show or hide these keys', { '?': toggleKeys }],
  ];
  const entries = shortcuts.map(([keys, purpose]) =>
    make(
      'div',
      {},
      make('dt', {}, ...keys.split(' ').map((key) => make('kbd', {}, key))),
      make('dd', {}, purpose),
    ),
  );
  const list = make('dl.pccx-keys', { hidden: true }, ...entries);
  const help = Object.assign(button('?', toggleKeys, 'Keys'), { ariaExpanded: 'false' });
  takeKeys(
    figure.element,
    Object.fromEntries(shortcuts.flatMap(([, , actions = {}]) => Object.entries(actions))),
  );
  figure.element.ariaDescription = shortcuts
    .map(([keys, purpose]) => `${keys}: ${purpose}.`)
    .join(' ');
  const buttons = [button('−', zoomOut, 'Zoom out'), button('+', zoomIn, 'Zoom in')];
  const bar = make('div.pccx-bar.pccx-head', {}, ...tools, ...buttons, button('Fit', fit), help);
  return make('div', {}, bar, list);
}
