// Small pieces that the views share.
import { button, clamp, make } from './dom.js';

const COPIED_MS = 1500;

/** False where the browser allows no access, as on plain HTTP away from loopback. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** The command line that repeats a result, with a button that copies it. */
export function replayLine(line: string): HTMLElement {
  // A browser would break `--from` after its hyphens.
  const words = line.split(/(?<= )(--?[a-z][\w-]*)/i);
  const code = make(
    'code',
    {},
    ...words.map((word, at) => (at % 2 ? make('span', {}, word) : word)),
  );
  const copy = button('Copy', async () => {
    const isCopied = await copyText(line);
    if (!isCopied) getSelection()?.selectAllChildren(code);
    copy.textContent = isCopied ? 'Copied' : 'Press Ctrl+C';
    setTimeout(() => (copy.textContent = 'Copy'), COPIED_MS);
  });
  return make('div.pccx-replay', {}, code, line.startsWith('pccx ') && copy);
}

/** A line that tells of work under way, and of why it failed. */
export class Status {
  readonly element = make('div.pccx-status', { role: 'status' });

  say(text: string, isFailure: boolean = false): void {
    this.element.textContent = text;
    this.element.classList.toggle('pccx-failure', isFailure);
  }

  async during(label: string, work: () => Promise<void>): Promise<void> {
    this.say(label && `${label}…`);
    try {
      await work();
      this.say('');
    } catch (error) {
      this.say(error instanceof Error ? error.message : String(error), true);
    }
  }
}

const TOOLTIP_LINES = 24;

/** Follows the pointer. It hangs from the page, so that no scrolling area cuts it off. */
export class Tooltip {
  private readonly element = make('div.pccx-view.pccx-tooltip', { role: 'tooltip' });

  constructor(over: HTMLElement, signal: AbortSignal) {
    over.addEventListener('pointerleave', () => this.hide());
    window.addEventListener('scroll', () => this.hide(), { capture: true, signal });
    signal.addEventListener('abort', () => this.hide());
  }

  show({ clientX, clientY }: MouseEvent, title: string, lines: readonly (string | Node)[]): void {
    const { element } = this;
    const rest = lines.length - TOOLTIP_LINES;
    const shown = rest > 0 ? [...lines.slice(0, TOOLTIP_LINES), `and ${rest} more`] : lines;
    element.replaceChildren(make('b', {}, title), ...shown.map((line) => make('div', {}, line)));
    document.body.append(element);
    element.style.left = `${clamp(clientX + 14, 4, innerWidth - element.offsetWidth - 8)}px`;
    element.style.top = `${clamp(clientY + 14, 4, innerHeight - element.offsetHeight - 8)}px`;
  }

  hide(): void {
    this.element.remove();
  }
}
