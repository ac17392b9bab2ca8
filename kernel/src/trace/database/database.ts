import type { RecordBatch, Table } from 'apache-arrow';
import type { ColumnType } from '../../../../schemas/trace-tables.js';
import { UserError } from '../../io/errors.js';

/** An integer is a number, or a BigInt beyond 2^53. Dates and the like come as text. */
export type Value = null | boolean | number | bigint | string | Value[] | { [key: string]: Value };
export type Row = Record<string, Value>;

/** Values for `$name` placeholders. Those that a statement does not use are ignored. */
export type Parameters = Readonly<Record<string, null | boolean | number | bigint | string>>;

/** Up to 2,048 consecutive rows of a result. */
export interface Batch {
  readonly columns: readonly string[];
  readonly length: number;
  rows<T = Row>(): T[];
  /** One array a column. */
  values(): Value[][];
  /** A `DOUBLE` column without nulls, with no work for each row. */
  doubles(column: number): Float64Array;
  arrow(): Promise<RecordBatch>;
}

/** A column laid out as DuckDB keeps it, so that it can be loaded with no work for each row. */
export type PackedColumn = { name: string } & (
  | {
      type: Exclude<ColumnType, 'label' | 'text'>;
      data: Uint8Array | Int32Array | BigInt64Array | Float64Array;
      /** One bit a row, set where it is not null. */
      validity: Uint8Array;
    }
  | { type: 'label'; data: Int32Array; validity: Uint8Array; labels: readonly string[] }
  /** The rows' UTF-8, one after another. A null has the length 0. */
  | { type: 'text'; bytes: Uint8Array; lengths: Int32Array; validity: Uint8Array }
);

/**
 * An in-memory SQL database. Calls may overlap: each has a connection of its own, so they share
 * tables and views but not `TEMP` objects. A text of several statements gives the last one's result.
 */
export interface Database {
  run(sql: string, parameters?: Parameters): Promise<void>;
  rows<T = Row>(sql: string, parameters?: Parameters): Promise<T[]>;
  /** The only row of an aggregate. */
  row<T = Row>(sql: string, parameters?: Parameters): Promise<T>;
  arrow(sql: string, parameters?: Parameters): Promise<Table>;
  /** Streams in bounded memory. An empty result is one empty batch, which names the columns. */
  batches(sql: string, parameters?: Parameters): AsyncIterable<Batch>;
  /** Creates or replaces a table from plain rows. */
  load(
    table: string,
    columns: Readonly<Record<string, ColumnType>>,
    rows: Iterable<Readonly<Record<string, unknown>>>,
  ): Promise<void>;
  /** Creates or replaces a table in bulk. Labels become an `ENUM`. */
  loadPacked(table: string, columns: readonly PackedColumn[], length: number): Promise<void>;
  /** From now on, SQL can reach no file outside `folders` and change no setting. */
  confine(folders: readonly string[]): Promise<void>;
  /** The same database, with calls that `signal` cancels. */
  withSignal(signal: AbortSignal): Database;
  /** Cancels what is running, and frees memory and spill files. */
  close(): Promise<void>;
}

/** A statement failed. Users write SQL too, so this is shown without a stack. */
export class QueryError extends UserError {
  constructor(
    message: string,
    readonly sql: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
