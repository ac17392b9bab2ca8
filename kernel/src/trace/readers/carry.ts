/**
 * Puts the unused end of one piece of input in front of the next. One buffer serves throughout,
 * since a new one for each piece makes V8 spend a tenth of the time on full collections.
 */
export class Carry {
  private buffer: Buffer = Buffer.alloc(0);
  private kept = 0;

  /** What was kept, then `piece`. Valid until the next call of `keep`. */
  join(piece: Uint8Array): Buffer {
    const length = this.kept + piece.length;
    if (length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * length);
    this.buffer.set(piece, this.kept);
    return this.buffer.subarray(0, length);
  }

  /** `rest` is the end of what `join` gave. */
  keep(rest: Buffer): void {
    this.kept = rest.copy(this.buffer);
  }

  get length(): number {
    return this.kept;
  }
}
