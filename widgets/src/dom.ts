type Child = Node | string | false | undefined;

/** Makes an element. Strings become text, never markup; `name` may end in `.class`. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  name: Tag | `${Tag}.${string}`,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = name.split('.');
  const element = Object.assign(document.createElement(tag as Tag), properties);
  element.classList.add(...classes);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** `label` names a button whose text is only a sign. */
export function button(text: string, onclick: () => unknown, label?: string): HTMLButtonElement {
  const names = label ? { title: label, ariaLabel: label } : {};
  return make('button.pccx-button', { type: 'button', onclick, ...names }, text);
}

export function textField(label: string, type: string = 'search'): HTMLInputElement {
  return make('input.pccx-field', {
    type,
    placeholder: label,
    ariaLabel: label,
    spellcheck: false,
  });
}

/** Lets an element take the keyboard, and keeps JupyterLab's one-letter shortcuts away from it. */
export function takeKeys(element: HTMLElement, keys: Record<string, () => unknown>): void {
  element.tabIndex = 0;
  element.addEventListener('keydown', (event) => {
    const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const isModified = event.ctrlKey || event.metaKey || event.altKey;
    if (!action || isModified || (event.shiftKey && event.key === 'Enter')) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
}

/** The wheel scrolls the page, unless the reader has clicked the figure, holds Ctrl or pinches. */
export function onWheelZoom(
  element: HTMLElement,
  zoom: (factor: number, event: WheelEvent) => void,
): void {
  const listener = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey && !element.contains(document.activeElement)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 16);
    zoom(Math.exp(-pixels / 400), event);
  };
  element.addEventListener('wheel', listener, { passive: false });
}

const DRAG_THRESHOLD = 3;

export interface Drag {
  move(event: PointerEvent): void;
  end?(): void;
  /** The pointer was released where it was pressed. */
  click?(): void;
}

export function onDrag(element: HTMLElement, begin: (pressed: PointerEvent) => Drag): void {
  element.addEventListener('pointerdown', (pressed) => {
    if (pressed.button !== 0) return;
    const drag = begin(pressed);
    const listening = new AbortController();
    const { signal } = listening;
    let hasMoved = false;
    const move = (event: PointerEvent): void => {
      const distance = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
      hasMoved ||= distance > DRAG_THRESHOLD;
      if (hasMoved) drag.move(event);
    };
    const release = (): void => {
      listening.abort();
      if (hasMoved) drag.end?.();
      else drag.click?.();
    };
    window.addEventListener('pointermove', move, { signal });
    window.addEventListener('pointerup', release, { signal });
    window.addEventListener('pointercancel', () => listening.abort(), { signal });
  });
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
