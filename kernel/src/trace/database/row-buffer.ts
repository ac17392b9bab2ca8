import type { ColumnType } from '../../../../schemas/trace-tables.js';
import { sumOf } from '../../io/totals.js';
import type { Column, Cursor } from './column.js';
import type { PackedColumn } from './database.js';
import { BigIntColumn, BooleanColumn, DoubleColumn, IntegerColumn } from './number-columns.js';
import { LabelColumn, TextColumn } from './text-columns.js';

const COLUMN_CLASSES = {
  boolean: BooleanColumn,
  integer: IntegerColumn,
  bigint: BigIntColumn,
  double: DoubleColumn,
  label: LabelColumn,
  text: TextColumn,
} as const;

export type ColumnOf<Type extends ColumnType> = InstanceType<(typeof COLUMN_CLASSES)[Type]>;

/** Rows on their way into the database, kept by column. */
export class RowBuffer {
  readonly columns: Readonly<Record<string, Column>>;
  private readonly entries: [name: string, column: Column][];
  private readonly cursor: Cursor = { row: 0 };
  private capacity = 0;

  constructor(types: Readonly<Record<string, ColumnType>>) {
    this.entries = Object.entries(types).map(([name, type]) => [
      name,
      new COLUMN_CLASSES[type](this.cursor),
    ]);
    this.columns = Object.fromEntries(this.entries);
    this.grow();
  }

  get length(): number {
    return this.cursor.row;
  }

  /** Roughly the bytes of text held. */
  get textSize(): number {
    return sumOf(this.entries, ([, column]) =>
      column instanceof TextColumn || column instanceof LabelColumn ? column.size : 0,
    );
  }

  private grow(): void {
    this.capacity = Math.max(1024, this.capacity + Math.min(this.capacity, 1 << 18));
    for (const [, column] of this.entries) column.reserve(this.capacity);
  }

  endRow(): void {
    if (++this.cursor.row === this.capacity) this.grow();
  }

  /** Has `fill` give the columns `count` rows at once, through their `setRun`. */
  addRun(count: number, fill: () => void): void {
    while (this.cursor.row + count >= this.capacity) this.grow();
    fill();
    this.cursor.row += count;
  }

  add(row: Readonly<Record<string, unknown>>): void {
    for (const [name, column] of this.entries) {
      const value = row[name];
      if (value !== undefined && value !== null) column.set(value);
    }
    this.endRow();
  }

  get(row: number): Record<string, unknown> {
    const values: Record<string, unknown> = {};
    for (const [name, column] of this.entries) values[name] = column.get(row);
    return values;
  }

  /** The columns that hold any value. */
  pack(): PackedColumn[] {
    return this.entries.flatMap(([name, column]) => column.pack(name) ?? []);
  }

  clear(): void {
    for (const [, column] of this.entries) column.clear();
    this.cursor.row = 0;
  }
}
