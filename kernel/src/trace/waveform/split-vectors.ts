/** ModelSim and Questa dump a vector of wires bit by bit, as `addr [3]`, `addr [2]` and so on. */
import { type Level, levelOfBits } from './levels.js';
import type { Step } from './step.js';

/** A net that is not in the file, and the nets of its bits from the most significant down. */
export interface SplitVector {
  net: number;
  bits: number[];
}

function bitOf(level: Level): string {
  return typeof level === 'number' ? String(level) : level.charAt(1);
}

/** Writes a split vector whenever one of its bits is written. */
export class VectorJoiner {
  private readonly vectorsByBit = new Map<number, SplitVector[]>();

  constructor(vectors: readonly SplitVector[]) {
    for (const vector of vectors)
      for (const bit of vector.bits)
        if (!this.vectorsByBit.get(bit)?.push(vector)) this.vectorsByBit.set(bit, [vector]);
  }

  join(step: Step): void {
    if (this.vectorsByBit.size === 0) return;
    const changed = new Set(step.written.flatMap((net) => this.vectorsByBit.get(net) ?? []));
    for (const { net, bits } of changed)
      step.write(net, levelOfBits(bits.map((bit) => bitOf(step.after[bit]!)).join('')));
  }
}
