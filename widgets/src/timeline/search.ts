import type { SpanPlace } from './scene.js';

export type FoundSpan = SpanPlace & { args: string | null };

/** What `trace find` gives: how many spans match from a time on, and the first of them. */
export interface Matches {
  matches: number;
  spans: FoundSpan[];
}

/** A walk through the spans whose names hold a text. They come a batch at a time. */
export class Search {
  /** In the whole trace. */
  total = 0;
  /** Of the match on show, among them all and from 0. */
  position = -1;
  private batch: FoundSpan[] = [];
  /** How many matches come before the batch. */
  private before = 0;

  constructor(readonly text: string) {}

  get current(): FoundSpan | undefined {
    return this.batch[this.position - this.before];
  }

  /** The time from which to ask for the next batch; undefined for the start of the trace. */
  get nextFrom(): number | undefined {
    const [first] = this.batch;
    const last = this.batch.at(-1);
    if (!first || !last || this.before + this.batch.length >= this.total) return undefined;
    // More may start with the last. A batch that all starts at one time would only come again.
    return Math.max(last.start, first.start + 1);
  }

  /** Moves to the next match. False when that needs another batch. */
  step(): boolean {
    if (this.position + 1 >= this.before + this.batch.length) return false;
    this.position++;
    return true;
  }

  /** Takes the answer for `nextFrom`, and moves to the first match in it that has not been shown. */
  take({ matches, spans }: Matches): void {
    if (this.nextFrom === undefined) {
      this.total = matches;
      this.position = -1;
    }
    this.batch = spans;
    this.before = this.total - matches;
    this.position = Math.max(this.position + 1, this.before);
  }
}
