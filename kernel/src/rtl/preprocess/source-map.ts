import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';

/** Of a line that a diagnostic quotes. */
export const MAX_SOURCE_LINE = 240;

export interface Position {
  file: string;
  line: number;
  column: number;
}

/** The index of the last entry that is at most `value`, or -1. */
export function lastAtMost(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** A file as the user wrote it, decoded. */
export class Source {
  private starts: number[] | undefined;

  constructor(
    /** Relative to the working folder. */
    readonly path: string,
    readonly text: string,
  ) {}

  get lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) {
        this.starts.push(at + 1);
      }
    }
    return this.starts;
  }

  lineAt(offset: number): number {
    return lastAtMost(this.lineStarts, offset) + 1;
  }

  lineText(line: number): string {
    return this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).trimEnd();
  }

  position(offset: number): Position {
    const line = this.lineAt(offset);
    return { file: this.path, line, column: offset - this.lineStarts[line - 1]! + 1 };
  }

  diagnostic(severity: Severity, code: string, offset: number, message: string): Diagnostic {
    const position = this.position(offset);
    const sourceLine = this.lineText(position.line).slice(0, MAX_SOURCE_LINE);
    return { severity, code, ...position, message, sourceLine };
  }
}

export interface Origin {
  source: Source;
  offset: number;
  /** The text came from a macro; `offset` is then that of the call. */
  isExpanded: boolean;
}

/** The preprocessor's output, with the way back from each offset to the file it came from. */
export class MappedText {
  text: string = '';
  private readonly starts: number[] = [];
  private readonly origins: Origin[] = [];

  append(text: string, origin: Origin): void {
    if (text === '') return;
    this.starts.push(this.text.length);
    this.origins.push(origin);
    this.text += text;
  }

  origin(offset: number): Origin {
    const index = Math.max(0, lastAtMost(this.starts, offset));
    const origin = this.origins[index]!;
    if (origin.isExpanded) return origin;
    return {
      source: origin.source,
      offset: origin.offset + offset - this.starts[index]!,
      isExpanded: false,
    };
  }

  position(offset: number): Position {
    const origin = this.origin(offset);
    return origin.source.position(origin.offset);
  }
}
