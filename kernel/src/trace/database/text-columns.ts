import { type Column, FixedColumn } from './column.js';
import type { PackedColumn } from './database.js';

/** A label that remembers its code in one column, which saves a look-up on every row. */
export class Label {
  code = 0;
  /** The dictionary that `code` is from. */
  dictionary: readonly string[] | undefined;

  constructor(readonly text: string) {}
}

export class LabelColumn extends FixedColumn implements Column<string> {
  /** Characters in the distinct labels. */
  size = 0;
  private data = new Int32Array(0);
  private labels: string[] = [];
  private readonly codes = new Map<string, number>();

  set(label: string): void {
    const { row } = this.cursor;
    this.data[row] = this.codes.get(label) ?? this.admit(label);
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  private codeOf(label: Label): number {
    if (label.dictionary !== this.labels) {
      label.code = this.codes.get(label.text) ?? this.admit(label.text);
      label.dictionary = this.labels;
    }
    return label.code;
  }

  setLabel(label: Label): void {
    const { row } = this.cursor;
    this.data[row] = this.codeOf(label);
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  /** Sets `count` rows, from the current one on, by their indices into `labels`. */
  setRun(indices: Int32Array, count: number, labels: readonly Label[]): void {
    const { data } = this;
    const { row } = this.cursor;
    for (let index = 0; index < count; index++)
      data[row + index] = this.codeOf(labels[indices[index]!]!);
    this.markRun(count);
  }

  private admit(label: string): number {
    // The round trip mends lone surrogates, and frees the chunk of input that a slice would pin.
    const stored = Buffer.from(label.replaceAll('\0', '\ufffd')).toString();
    const code = this.codes.get(stored) ?? this.labels.push(stored) - 1;
    this.codes.set(stored, code).set(label, code);
    this.size += stored.length + 64;
    return code;
  }

  get(row: number): string | null {
    return this.has(row) ? this.labels[this.data[row]!]! : null;
  }

  reserve(rows: number): void {
    this.data = new Int32Array(this.regrow(this.data, rows, 4));
  }

  pack(name: string): PackedColumn | null {
    const { data, validity, labels } = this;
    return labels.length === 0 ? null : { name, type: 'label', data, validity, labels };
  }

  override clear(): void {
    super.clear();
    this.labels = [];
    this.codes.clear();
    this.size = 0;
  }
}

/** Holds all of its text in one buffer: an object for each row would keep the garbage collector busy. */
export class TextColumn extends FixedColumn implements Column<string | Uint8Array> {
  /** The bytes held. */
  size = 0;
  private bytes = Buffer.alloc(0);
  private view: DataView = new DataView(this.bytes.buffer);
  private lengths = new Int32Array(0);
  private starts = new Int32Array(0);

  /** Gives the row `length` bytes, and says where they are. A word more is there to be written over. */
  private allot(length: number): number {
    const { row } = this.cursor;
    const start = this.size;
    this.size += length;
    if (this.size + 4 > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 ** Math.ceil(Math.log2(this.size + 4096)));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    this.starts[row] = start;
    this.lengths[row] = length;
    this.validity[row >> 3]! |= 1 << (row & 7);
    return start;
  }

  /** At most once a row. Bytes must be valid UTF-8. */
  set(text: string | Uint8Array): void {
    const start = this.allot(Buffer.byteLength(text));
    if (typeof text === 'string') this.bytes.write(text, start);
    else this.bytes.set(text, start);
  }

  /** The same without making an object. It reads whole words, so up to 3 bytes past the text. */
  setBytes(source: DataView, from: number, length: number): void {
    const start = this.allot(length);
    const { view } = this;
    for (let at = 0; at < length; at += 4) {
      view.setInt32(start + at, source.getInt32(from + at, true), true);
    }
  }

  get(row: number): string | null {
    const start = this.starts[row]!;
    return this.has(row) ? this.bytes.toString('utf8', start, start + this.lengths[row]!) : null;
  }

  reserve(rows: number): void {
    this.starts = new Int32Array(this.regrow(this.starts, rows, 4));
    this.lengths = new Int32Array(this.regrow(this.lengths, rows, 4));
  }

  pack(name: string): PackedColumn | null {
    const { bytes, lengths, validity } = this;
    return this.isEmpty ? null : { name, type: 'text', bytes, lengths, validity };
  }

  override clear(): void {
    super.clear();
    if (this.size > 0) this.lengths.fill(0);
    this.size = 0;
  }
}
