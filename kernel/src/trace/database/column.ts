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
export abstract class FixedColumn {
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
