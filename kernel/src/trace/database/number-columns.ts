/** A class for each kind of array, since a shared `set` would be too polymorphic to inline. */
import { type Column, FixedColumn } from './column.js';
import type { PackedColumn } from './database.js';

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
