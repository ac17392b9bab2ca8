import { LIMITS } from '../../../io/limits.js';
import { syntax } from '../json/syntax.js';

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } =
  syntax;

export type OnRecord = (path: string, bytes: Buffer) => void;

/** Cuts the objects at chosen paths out of a JSON stream, holding only the one being read. */
export class RecordSplitter {
  /** The record being read began at `start`, inside `depth` containers. */
  private record: { path: string; start: number; depth: number } | undefined;
  private readonly keys: string[] = [];
  private depth = 0;
  private lastString = '';
  private pending: Buffer = Buffer.alloc(0);
  private resumeAt = 0;
  /** Records past the size limit, as when damage has hidden their end. */
  oversized = 0;

  /** A path is keys joined by `/`, with `*` for an item of a list. */
  constructor(
    private readonly wanted: ReadonlySet<string>,
    private readonly onRecord: OnRecord,
  ) {}

  get isComplete(): boolean {
    return this.depth === 0 && this.resumeAt === this.pending.length;
  }

  /**
   * The position of the quote that closes a string, or -1 if that takes more input. A quote that
   * nothing of JSON follows was left unescaped by the writer.
   */
  private closingQuote(bytes: Buffer, opening: number): number {
    for (let at = opening + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) {
        // Before the next key, it is the end of a Windows path and not an escape.
        const endsPath = bytes[at + 2] === COMMA && bytes[at + 3] === QUOTE;
        if (!endsPath || bytes[at + 1] !== QUOTE) at++;
      } else if (byte === QUOTE) {
        let after = at + 1;
        while (bytes[after]! <= 0x20) after++;
        const next = bytes[after];
        if (next === undefined) return -1;
        if (next === COLON || next === COMMA || next === CLOSE_BRACE || next === CLOSE_BRACKET) {
          return at;
        }
      }
    }
    return -1;
  }

  private enter(byte: number, at: number): void {
    if (!this.record && this.depth < LIMITS.jsonDepth) {
      const path = this.keys.slice(0, this.depth).join('/');
      if (byte === OPEN_BRACE && this.wanted.has(path)) {
        this.record = { path, start: at, depth: this.depth };
      }
      this.keys[this.depth] = '*';
    }
    this.depth++;
  }

  private leave(bytes: Buffer, at: number): void {
    this.depth = Math.max(0, this.depth - 1);
    if (this.record?.depth !== this.depth) return;
    this.onRecord(this.record.path, bytes.subarray(this.record.start, at + 1));
    this.record = undefined;
  }

  push(chunk: Buffer): void {
    const bytes = Buffer.concat([this.pending, chunk]);
    let at = this.resumeAt;
    for (; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (byte === QUOTE) {
        const closing = this.closingQuote(bytes, at);
        if (closing < 0) break;
        if (!this.record)
          this.lastString = bytes.toString('latin1', at + 1, Math.min(closing, at + 80));
        at = closing;
      } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.enter(byte, at);
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) this.leave(bytes, at);
      else if (byte === COLON && !this.record) this.keys[this.depth - 1] = this.lastString;
    }
    if (bytes.length - (this.record?.start ?? at) > LIMITS.rocprofRecordBytes) {
      this.oversized++;
      this.record = undefined;
      at = bytes.length;
    }
    const keepFrom = this.record?.start ?? at;
    this.pending = bytes.subarray(keepFrom);
    this.resumeAt = at - keepFrom;
    if (this.record) this.record.start = 0;
  }
}
