import { randomUUID } from 'node:crypto';
import type { MimeBundle } from '../../../../schemas/jupyter.js';
import type { Session } from '../../api/session.js';
import { escapeHtml } from '../../render/markup.js';
import { proseToHtml } from '../../render/prose.js';
import type { CellOutput } from './cell-output.js';
import { ownBundle } from './own-bundle.js';
import { DISPLAY, type Rendering, renderValue } from './values.js';

export interface DisplayOptions {
  /** The value is a MIME bundle, to be sent as it is. */
  raw?: boolean;
}

export interface DisplayHandle {
  readonly id: string;
  /** Shows another value in the same place, even from a later cell. */
  update(value: unknown, options?: DisplayOptions): void;
}

export interface Display {
  (value: unknown, options?: DisplayOptions): DisplayHandle;
  /** Clears the cell's output; with `wait`, only when the next output arrives. */
  clear(options?: { wait?: boolean }): void;
}

/** Text to be displayed as HTML or as Markdown. */
export class Markup {
  constructor(
    readonly kind: 'html' | 'markdown',
    readonly text: string,
  ) {}

  [DISPLAY](): MimeBundle {
    const { kind, text } = this;
    if (kind === 'markdown') return { 'text/markdown': text, 'text/plain': text };
    return { 'text/html': text, 'text/plain': text.replace(/<[^<>]*>/g, '').trim() };
  }

  toString(): string {
    return this.text;
  }
}

function fill(template: string | readonly string[], values: string[]): string {
  if (typeof template === 'string') return template;
  return template.map((text, index) => text + (values[index] ?? '')).join('');
}

function toHtml(value: unknown): string {
  if (Array.isArray(value)) return value.map(toHtml).join('');
  if (!(value instanceof Markup)) return escapeHtml(String(value));
  return value.kind === 'html' ? value.text : proseToHtml(value.text);
}

export function html(template: string | readonly string[], ...values: unknown[]): Markup {
  return new Markup('html', fill(template, values.map(toHtml)));
}

export function md(template: string | readonly string[], ...values: unknown[]): Markup {
  return new Markup('markdown', fill(template, values.map(String)));
}

/** `display()` and a cell's last value. */
export class Displays {
  private readonly handles = new WeakSet<object>();
  private readonly drawing = new Set<Promise<unknown>>();

  constructor(
    private readonly session: Session,
    private readonly output: () => CellOutput,
  ) {}

  readonly display: Display = Object.assign(
    (value: unknown, options?: DisplayOptions) => this.show(value, options),
    { clear: ({ wait = false } = {}) => this.output().clear(wait) },
  );

  /** Undefined for a value that is not worth showing. */
  async lastValue(value: unknown): Promise<MimeBundle | undefined> {
    const isTimer = typeof (value as NodeJS.Timeout | null)?.hasRef === 'function';
    if (value === undefined || isTimer || this.handles.has(value as object)) return undefined;
    const { first, final } = renderValue(value, this.session);
    return final ?? first;
  }

  /** Resolves once every display has its final form. */
  async settle(): Promise<void> {
    while (this.drawing.size > 0) await Promise.all(this.drawing);
  }

  private render(value: unknown, { raw }: DisplayOptions = {}): Rendering {
    if (raw) return { first: ownBundle(value) };
    const rendering = renderValue(value, this.session);
    const isText = typeof value === 'string' && !('image/svg+xml' in rendering.first);
    return isText ? { first: { 'text/plain': value } } : rendering;
  }

  private show(value: unknown, options?: DisplayOptions): DisplayHandle {
    const id = randomUUID();
    let latest = this.render(value, options);
    const finish = (rendering: Rendering): void => {
      if (!rendering.final) return;
      const drawn: Promise<unknown> = rendering.final
        .catch((error: unknown) => ({ 'text/plain': String(error) }))
        .then((data) => rendering === latest && this.output().update(id, data))
        .finally(() => this.drawing.delete(drawn));
      this.drawing.add(drawn);
    };
    this.output().display(latest.first, id);
    finish(latest);
    const update: DisplayHandle['update'] = (next, nextOptions) => {
      latest = this.render(next, nextOptions);
      if (latest.final) finish(latest);
      else this.output().update(id, latest.first);
    };
    const handle = { id, update };
    this.handles.add(handle);
    return handle;
  }
}
