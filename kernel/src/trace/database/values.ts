import {
  DuckDBArrayValue,
  type DuckDBDataChunk,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBStructValue,
  type DuckDBType,
  type DuckDBValue,
} from '@duckdb/node-api';
import type { RecordBatch } from 'apache-arrow';
import { narrow } from '../time.js';
import type { Batch, Row, Value } from './database.js';
import { commonValues, vectorBytes } from './vectors.js';

function plainValue(value: DuckDBValue): Value {
  if (typeof value === 'bigint') return narrow(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof DuckDBDecimalValue) {
    return value.scale === 0 ? narrow(value.value) : value.toDouble();
  }
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) {
    return value.items.map(plainValue);
  }
  if (value instanceof DuckDBStructValue) {
    return Object.fromEntries(
      Object.entries(value.entries).map(([key, item]) => [key, plainValue(item)]),
    );
  }
  return value.toString();
}

export class ChunkBatch implements Batch {
  readonly length: number;

  /** A null chunk is an empty result. */
  constructor(
    readonly columns: readonly string[],
    private readonly types: readonly DuckDBType[],
    private readonly chunk: DuckDBDataChunk | null,
  ) {
    this.length = chunk?.rowCount ?? 0;
  }

  private valuesOf(column: number): Value[] {
    const { chunk, types } = this;
    if (!chunk) return [];
    return (
      commonValues(chunk, column, types[column]!.typeId) ??
      chunk.getColumnValues(column).map(plainValue)
    );
  }

  values(): Value[][] {
    return this.columns.map((_, column) => this.valuesOf(column));
  }

  doubles(column: number): Float64Array {
    return this.chunk ? new Float64Array(vectorBytes(this.chunk, column, 8)) : new Float64Array();
  }

  rows<T = Row>(): T[] {
    const values = this.values();
    return Array.from({ length: this.length }, (_, row) => {
      const record: Row = {};
      this.columns.forEach((name, column) => (record[name] = values[column]?.[row] ?? null));
      return record as T;
    });
  }

  async arrow(): Promise<RecordBatch> {
    const { chunkToArrow } = await import('./arrow.js');
    return chunkToArrow(this.columns, this.types, this.chunk, (column) => this.valuesOf(column));
  }
}
