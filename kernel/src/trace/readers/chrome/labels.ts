import { syntax } from '../json/syntax.js';

const { QUOTE } = syntax;

export const NO_LABEL = -1;

const FIRST_SLOTS = 1 << 13;

/** Numbers the distinct names in one block of input. Only a name's first occurrence is decoded. */
export class Labels {
  texts: string[] = [];
  private starts: number[] = [];
  private lengths: number[] = [];
  private hashes: number[] = [];
  private slots = new Int32Array(FIRST_SLOTS).fill(NO_LABEL);
  private readonly mended = new Map<string, number>();

  constructor(
    private readonly bytes: Buffer,
    private readonly view: DataView,
  ) {}

  clear(): void {
    this.texts = [];
    this.starts = [];
    this.lengths = [];
    this.hashes = [];
    this.slots.fill(NO_LABEL);
    this.mended.clear();
  }

  /** The code of a JSON string or number, which has been checked. */
  ofToken(start: number, end: number): number {
    const { view, slots } = this;
    const length = end - start;
    let hash = length;
    let at = start;
    for (; at + 4 <= end; at += 4) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x2c1b3c6d);
    }
    for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x2c1b3c6d);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;

    for (let slot = hash; ; slot++) {
      const code = slots[slot & (slots.length - 1)]!;
      if (code === NO_LABEL) return this.admit(start, end, hash);
      if (this.lengths[code] === length && this.isSame(this.starts[code]!, start, length)) {
        return code;
      }
    }
  }

  /** The code of text that does not stand in the block as it is. */
  ofText(text: string): number {
    const code = this.mended.get(text) ?? this.append(text, 0, 0, 0);
    this.mended.set(text, code);
    return code;
  }

  private isSame(left: number, right: number, length: number): boolean {
    const { view } = this;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      if (view.getInt32(left + at, true) !== view.getInt32(right + at, true)) return false;
    }
    for (; at < length; at++) {
      if (view.getUint8(left + at) !== view.getUint8(right + at)) return false;
    }
    return true;
  }

  private append(text: string, start: number, length: number, hash: number): number {
    this.starts.push(start);
    this.lengths.push(length);
    this.hashes.push(hash);
    return this.texts.push(text) - 1;
  }

  private place(code: number): void {
    const mask = this.slots.length - 1;
    let slot = this.hashes[code]!;
    while (this.slots[slot & mask] !== NO_LABEL) slot++;
    this.slots[slot & mask] = code;
  }

  private admit(start: number, end: number, hash: number): number {
    const token = this.bytes.toString('utf8', start, end);
    const text = this.bytes[start] === QUOTE ? (JSON.parse(token) as string) : token;
    const code = this.append(text, start, end - start, hash);
    if (2 * code < this.slots.length) this.place(code);
    else {
      this.slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * code))).fill(NO_LABEL);
      this.lengths.forEach((length, each) => length > 0 && this.place(each));
    }
    return code;
  }
}
