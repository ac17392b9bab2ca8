import type { ColumnType } from '../../../../schemas/trace-tables.js';
import type { PackedColumn } from './database.js';

/** The row that the columns of one table are filling. */
export interface Cursor {
  row: number;
}

/** Collects one column in DuckDB's layout. A row in which it is not set is null. */
export interface Column<T = unknown> {
  set(value: T): void;
  get(row: number): T | null;
  /** Makes room for `rows` rows, a multiple of 64. */
  reserve(rows: number): void;
  /** Null while no row has a value. The buffers are valid until the next `clear`. */
  pack(name: string): PackedColumn | null;
  clear(): void;
}

function grown(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}

/** Subclasses set their own validity bit: a shared method would be too polymorphic to inline. */
abstract class FixedColumn {
  protected validity = new Uint8Array(0);

  constructor(protected readonly cursor: Cursor) {}

  protected regrow(data: ArrayBufferView, rows: number, width: number): ArrayBuffer {
    this.validity = grown(this.validity, rows / 8);
    return grown(new Uint8Array(data.buffer), rows * width).buffer;
  }

  /** Marks `count` rows as set, from the current one on. */
  protected markRun(count: number): void {
    const { validity } = this;
    const end = this.cursor.row + count;
    for (let { row } = this.cursor; row < end;) {
      const bits = Math.min(8 - (row & 7), end - row);
      validity[row >> 3]! |= ((1 << bits) - 1) << (row & 7);
      row += bits;
    }
  }

  protected has(row: number): boolean {
    return (this.validity[row >> 3]! & (1 << (row & 7))) !== 0;
  }

  protected get isEmpty(): boolean {
    return new Int32Array(this.validity.buffer).every((bits) => bits === 0);
  }

  clear(): void {
    this.validity.fill(0);
  }
}

export class IntegerColumn extends FixedColumn implements Column<number> {
  private data = new Int32Array(0);

  set(value: number): void {
    const { row } = this.cursor;
    this.data[row] = value;
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  /** Sets `count` rows, from the current one on. */
  setRun(values: Int32Array, count: number): void {
    const { data } = this;
    const { row } = this.cursor;
    for (let index = 0; index < count; index++) data[row + index] = values[index]!;
    this.markRun(count);
  }

  get(row: number): number | null {
    return this.has(row) ? this.data[row]! : null;
  }

  reserve(rows: number): void {
    this.data = new Int32Array(this.regrow(this.data, rows, 4));
  }

  pack(name: string): PackedColumn | null {
    return this.isEmpty
      ? null
      : { name, type: 'integer', data: this.data, validity: this.validity };
  }
}

export class DoubleColumn extends FixedColumn implements Column<number> {
  private data = new Float64Array(0);

  set(value: number): void {
    const { row } = this.cursor;
    this.data[row] = value;
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  get(row: number): number | null {
    return this.has(row) ? this.data[row]! : null;
  }

  reserve(rows: number): void {
    this.data = new Float64Array(this.regrow(this.data, rows, 8));
  }

  pack(name: string): PackedColumn | null {
    return this.isEmpty ? null : { name, type: 'double', data: this.data, validity: this.validity };
  }
}

export class BooleanColumn extends FixedColumn implements Column<boolean> {
  private data = new Uint8Array(0);

  set(value: boolean): void {
    const { row } = this.cursor;
    this.data[row] = Number(value);
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  get(row: number): boolean | null {
    return this.has(row) ? this.data[row] === 1 : null;
  }

  reserve(rows: number): void {
    this.data = new Uint8Array(this.regrow(this.data, rows, 1));
  }

  pack(name: string): PackedColumn | null {
    return this.isEmpty
      ? null
      : { name, type: 'boolean', data: this.data, validity: this.validity };
  }
}

export class BigIntColumn extends FixedColumn implements Column<number | bigint> {
  data = new BigInt64Array(0);
  private halves = new Int32Array(0);

  /** A number must be a safe integer. It is stored without making a BigInt. */
  set(value: number | bigint): void {
    const { row } = this.cursor;
    if (typeof value === 'bigint') this.data[row] = value;
    else {
      this.halves[2 * row] = value;
      this.halves[2 * row + 1] = Math.floor(value / 2 ** 32);
    }
    this.validity[row >> 3]! |= 1 << (row & 7);
  }

  /** Sets `count` rows to safe integers, from the current one on. */
  setRun(values: Float64Array, count: number): void {
    const { halves } = this;
    const { row } = this.cursor;
    for (let index = 0; index < count; index++) {
      const value = values[index]!;
      halves[2 * (row + index)] = value;
      halves[2 * (row + index) + 1] = Math.floor(value / 2 ** 32);
    }
    this.markRun(count);
  }

  get(row: number): bigint | null {
    return this.has(row) ? this.data[row]! : null;
  }

  /** Whether the value in one row is below that in another; several times faster than BigInts. */
  isBelow(row: number, other: number): boolean {
    const { halves } = this;
    const high = halves[2 * row + 1]!;
    const otherHigh = halves[2 * other + 1]!;
    return high === otherHigh
      ? halves[2 * row]! >>> 0 < halves[2 * other]! >>> 0
      : high < otherHigh;
  }

  reserve(rows: number): void {
    this.data = new BigInt64Array(this.regrow(this.data, rows, 8));
    this.halves = new Int32Array(this.data.buffer);
  }

  pack(name: string): PackedColumn | null {
    return this.isEmpty ? null : { name, type: 'bigint', data: this.data, validity: this.validity };
  }
}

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

const COLUMN_CLASSES = {
  boolean: BooleanColumn,
  integer: IntegerColumn,
  bigint: BigIntColumn,
  double: DoubleColumn,
  label: LabelColumn,
  text: TextColumn,
} as const;

export type ColumnOf<Type extends ColumnType> = InstanceType<(typeof COLUMN_CLASSES)[Type]>;

export function createColumn(type: ColumnType, cursor: Cursor): Column {
  return new COLUMN_CLASSES[type](cursor);
}
