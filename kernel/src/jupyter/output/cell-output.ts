import { randomUUID } from 'node:crypto';
import type { Header, MimeBundle } from '../../../../schemas/jupyter.js';
import type { Progress } from '../../io/context.js';
import type { ErrorContent, Outgoing } from '../protocol/messages.js';

/** Work that ends sooner than this shows no bar. */
const QUIET_START_MS = 500;
const REDRAW_MS = 150;
/** A cell with more output than this gets no further bars, since removing one resends it all. */
const RESENDABLE = { messages: 200, characters: 500_000 };

interface Sent {
  type: string;
  content: { text?: string; data?: MimeBundle; transient?: { display_id: string } };
}

export type Output = Pick<CellOutput, 'stream' | 'display'>;

/**
 * The outputs of one cell.
 *
 * The protocol cannot remove a single output, yet a progress bar must leave nothing in the saved
 * notebook. So the next display takes over the bar's place; before any other output, the cell is
 * cleared and what it had shown is sent again.
 */
export class CellOutput {
  private sent: Sent[] | undefined = [];
  private sentCharacters = 0;
  private barId: string | undefined;
  private latestProgress: Progress | undefined;
  private progressNote: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly send: (message: Outgoing) => void,
    readonly parent?: Header,
  ) {}

  /** For work that may outlast its interrupt: this output until `signal` aborts, and then none. */
  until(signal: AbortSignal): Output {
    return {
      stream: (name, text) => (signal.aborted ? undefined : this.stream(name, text)),
      display: (data, id) => (signal.aborted ? undefined : this.display(data, id)),
    };
  }

  stream(name: 'stdout' | 'stderr', text: string): void {
    if (text) this.append('stream', { name, text });
  }

  /** With `id`, the output can be updated later. */
  display(data: MimeBundle, id?: string): void {
    const content = { data, metadata: {}, ...(id ? { transient: { display_id: id } } : {}) };
    if (this.barId === undefined || id) return this.append('display_data', content);
    this.stopDrawing();
    this.update(this.barId, data);
    this.barId = undefined;
    this.record({ type: 'display_data', content });
  }

  update(id: string, data: MimeBundle): void {
    this.publish('update_display_data', { data, metadata: {}, transient: { display_id: id } });
    for (const { content } of this.sent ?? []) {
      if (content.transient?.display_id === id) content.data = data;
    }
  }

  result(executionCount: number, data: MimeBundle): void {
    this.append('execute_result', { execution_count: executionCount, data, metadata: {} });
  }

  error(content: ErrorContent): void {
    this.append('error', content);
  }

  clear(wait: boolean): void {
    this.publish('clear_output', { wait: wait && this.barId === undefined });
    this.barId = undefined;
    this.sent &&= [];
    this.sentCharacters = 0;
  }

  progress(update: Progress): void {
    if (!this.sent) return;
    this.latestProgress = update;
    this.timer ??= setTimeout(() => void this.draw(), this.barId ? REDRAW_MS : QUIET_START_MS);
  }

  /** Shows `note` under the bar, for as long as that lasts. */
  noteWithProgress(note: string): void {
    this.progress(this.latestProgress ?? { label: 'Working' });
    this.progressNote = note;
  }

  /** Empties the bar's place, but keeps it for the display that is likely to follow. */
  endProgress(): void {
    this.stopDrawing();
    if (this.barId) this.update(this.barId, { 'text/plain': '' });
  }

  /** Output may still come, from timers, but no more progress. */
  finish(): void {
    this.removeBar();
    this.sent = undefined;
  }

  private stopDrawing(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.latestProgress = undefined;
    this.progressNote = undefined;
  }

  private async draw(): Promise<void> {
    const { progressToHtml } = await import('../../render/view/html.js');
    this.timer = undefined;
    const progress = this.latestProgress;
    if (!progress || !this.sent) return;
    const note = this.progressNote;
    const data = {
      'text/html': progressToHtml(progress, note),
      'text/plain': [`${progress.label}...`, note].filter(Boolean).join('\n'),
    };
    if (this.barId) return this.update(this.barId, data);
    this.barId = randomUUID();
    this.publish('display_data', { data, metadata: {}, transient: { display_id: this.barId } });
  }

  private removeBar(): void {
    this.stopDrawing();
    if (this.barId === undefined) return;
    this.barId = undefined;
    this.publish('clear_output', { wait: (this.sent?.length ?? 0) > 0 });
    for (const { type, content } of this.sent ?? []) this.publish(type, content);
  }

  private append(type: string, content: object): void {
    this.removeBar();
    this.publish(type, content);
    this.record({ type, content });
  }

  private record(message: Sent): void {
    if (!this.sent) return;
    this.sent.push(message);
    this.sentCharacters += message.content.text?.length ?? 0;
    const isTooMuch =
      this.sentCharacters > RESENDABLE.characters ||
      (message.type !== 'stream' && this.displayCount() > RESENDABLE.messages);
    if (isTooMuch) this.sent = undefined;
  }

  private displayCount(): number {
    return this.sent?.filter(({ type }) => type !== 'stream').length ?? 0;
  }

  private publish(type: string, content: object): void {
    this.send({ channel: 'iopub', type, content, parent: this.parent });
  }
}
