import type { Cycles } from '../time.js';
import { type Level, UNKNOWN } from './levels.js';

/** The changes at one time. Where a net changes twice, the last value counts. */
export class Step {
  /** In ticks. */
  time: Cycles = 0;
  /** By net: the value before this time, which is what a clock edge at this time samples. */
  readonly before: Level[];
  /** By net: the value from this time on. */
  readonly after: Level[];
  /** The nets that were written, if only with the value that they had. */
  readonly written: number[] = [];
  private readonly isWritten: Uint8Array;

  constructor(nets: number) {
    this.before = new Array<Level>(nets).fill(UNKNOWN);
    this.after = [...this.before];
    this.isWritten = new Uint8Array(nets);
  }

  write(net: number, level: Level): void {
    this.after[net] = level;
    if (this.isWritten[net] === 0) this.written.push(net);
    this.isWritten[net] = 1;
  }

  rises(net: number): boolean {
    return this.after[net] === 1 && this.before[net] === 0;
  }

  falls(net: number): boolean {
    return this.after[net] === 0 && this.before[net] === 1;
  }

  /** Makes the changes the past. */
  settle(): void {
    for (const net of this.written) {
      this.before[net] = this.after[net]!;
      this.isWritten[net] = 0;
    }
    this.written.length = 0;
  }
}
