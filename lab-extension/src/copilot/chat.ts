import type { AskEvent } from '../../../schemas/copilot.js';
import { button, make } from '../../../widgets/src/dom.js';
import { replayLine, Status } from '../../../widgets/src/parts.js';
import type { Backend } from './backend.js';
import { showModelText } from './markdown.js';

/** Questions and answers that go along with the next question. */
const REMEMBERED_TURNS = 6;

/** One answer as it streams in: text, with the replay line of each call between. */
class Answer {
  readonly element = make('div.pccx-copilot-answer');
  text = '';
  private passage: { element: HTMLElement; text: string } | undefined;
  private unread = '';

  /** `chunk` is a piece of `copilot ask --format jsonl`. */
  add(chunk: string): void {
    const lines = (this.unread + chunk).split('\n');
    this.unread = lines.pop() ?? '';
    for (const line of lines) this.show(JSON.parse(line) as AskEvent);
  }

  private show(event: AskEvent): void {
    if (event.type === 'call') {
      this.passage = undefined;
      this.text += '\n';
      return this.element.append(replayLine(event.replay));
    }
    this.passage ??= { element: this.element.appendChild(make('div.pccx-text')), text: '' };
    this.passage.text += event.text;
    this.text += event.text;
    showModelText(this.passage.text, this.passage.element);
  }
}

export class Chat {
  readonly element: HTMLElement;
  private readonly log = make('div', { role: 'log' });
  private readonly question = make('textarea.pccx-field', {
    ariaLabel: 'Question',
    placeholder: 'Ask about the trace or the design',
    rows: 3,
  });
  private readonly send = button('Ask', () => this.ask(false));
  private readonly stop = button('Stop', () => this.running?.abort());
  private running: AbortController | undefined;
  private earlier: string[] = [];

  constructor(private readonly backend: Backend) {
    this.stop.hidden = true;
    this.question.addEventListener('keydown', (event) => {
      // While Korean is being composed, Enter only ends the syllable.
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      void this.ask(false);
    });
    const preview = button('Preview', () => this.ask(true));
    const clear = button('New chat', () => this.clear());
    const bar = make('div.pccx-bar', {}, this.send, this.stop, preview, clear);
    this.element = make('div', {}, this.log, this.question, bar);
  }

  private clear(): void {
    this.running?.abort();
    this.earlier = [];
    this.log.replaceChildren();
  }

  private async ask(dryRun: boolean): Promise<void> {
    const question = this.question.value.trim();
    if (!question || this.running) return;
    const { backend, earlier } = this;
    const running = new AbortController();
    const { signal } = running;
    this.setRunning(running);
    const answer = new Answer();
    const status = new Status();
    const preview = make('pre', { hidden: !dryRun });
    this.log.append(
      make('p.pccx-copilot-question', {}, question),
      answer.element,
      preview,
      status.element,
    );
    if (!dryRun) this.question.value = '';
    status.say('Asking…');
    const options = {
      question,
      ...backend.trace,
      ...backend.design,
      earlier,
      dryRun,
      format: dryRun ? 'text' : 'jsonl',
    };
    try {
      await backend.run('ask', options, {
        signal,
        onChunk: (chunk) => {
          if (dryRun) preview.append(chunk);
          else answer.add(chunk);
          this.stop.scrollIntoView({ block: 'nearest' });
        },
        onNote: (note) => status.say(note),
      });
      if (answer.text.trim())
        this.earlier = [...earlier, question, answer.text].slice(-REMEMBERED_TURNS);
    } catch (error) {
      status.say(signal.aborted ? 'Stopped.' : (error as Error).message, !signal.aborted);
      if (!signal.aborted) this.question.value ||= question;
    }
    this.setRunning(undefined);
  }

  private setRunning(running: AbortController | undefined): void {
    this.running = running;
    this.send.hidden = running !== undefined;
    this.stop.hidden = running === undefined;
  }
}
