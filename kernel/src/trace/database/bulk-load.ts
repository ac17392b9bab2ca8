import type { DuckDBAppender } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { PackedColumn } from './database.js';
import { quoteName, quoteText, SQL_TYPES } from './sql.js';

const CHUNK_ROWS = duckdb.vector_size();
const ALL_VALID = new Uint8Array(CHUNK_ROWS / 8).fill(0xff);

/** Fills `vector` with `length` rows from `first` on. Called with ascending `first`. */
type Filler = (vector: duckdb.Vector, first: number, length: number) => void;

export function packedTableSql(table: string, columns: readonly PackedColumn[]): string {
  const definitions = columns.map((column) => {
    const isEnum = column.type === 'label' && column.labels.length > 0;
    const type = isEnum
      ? `ENUM(${column.labels.map(quoteText).join(', ')})`
      : SQL_TYPES[column.type];
    return `${quoteName(column.name)} ${type}`;
  });
  return `CREATE OR REPLACE TABLE ${quoteName(table)} (${definitions.join(', ')})`;
}

function setValidity(vector: duckdb.Vector, bits: Uint8Array, first: number, length: number): void {
  // A vector without a mask takes DuckDB's fast paths.
  const own = bits.subarray(first / 8, Math.ceil((first + length) / 8));
  if (Buffer.compare(own, ALL_VALID) === 0) return;
  duckdb.vector_ensure_validity_writable(vector);
  const buffer = bits.buffer as ArrayBuffer;
  duckdb.copy_data_to_vector_validity(vector, 0, buffer, first / 8, Math.ceil(length / 8));
}

function textFiller({ rows, texts }: Extract<PackedColumn, { type: 'text' }>): Filler {
  const validity = new Uint8Array(CHUNK_ROWS / 8);
  let next = 0;
  return (vector, first, length) => {
    validity.fill(0);
    for (; next < rows.length && rows[next]! < first + length; next++) {
      const row = rows[next]! - first;
      const text = texts[next]!;
      if (typeof text === 'string') duckdb.vector_assign_string_element(vector, row, text);
      else duckdb.vector_assign_string_element_len(vector, row, text);
      validity[row >> 3]! |= 1 << (row & 7);
    }
    setValidity(vector, validity, 0, length);
  };
}

/** DuckDB keeps an `ENUM` in the narrowest integer that can count its labels. */
function labelCodes(codes: Int32Array, labels: number): Uint8Array | Uint16Array | Int32Array {
  if (labels <= 0xff) return new Uint8Array(codes);
  return labels <= 0xffff ? new Uint16Array(codes) : codes;
}

function filler(column: PackedColumn, rows: number): Filler {
  if (column.type === 'text') return textFiller(column);
  const data =
    column.type === 'label'
      ? labelCodes(column.data.subarray(0, rows), column.labels.length)
      : column.data;
  const width = data.BYTES_PER_ELEMENT;
  return (vector, first, length) => {
    duckdb.copy_data_to_vector(
      vector,
      0,
      data.buffer as ArrayBuffer,
      first * width,
      length * width,
    );
    setValidity(vector, column.validity, first, length);
  };
}

/** Copies whole vectors: the row appender costs a native call for every value. */
export function appendPacked(
  appender: DuckDBAppender,
  columns: readonly PackedColumn[],
  rows: number,
): void {
  const native = (appender as unknown as { appender: duckdb.Appender }).appender;
  const chunk = duckdb.create_data_chunk(
    columns.map((_, index) => duckdb.appender_column_type(native, index)),
  );
  const fillers = columns.map((column) => filler(column, rows));
  for (let first = 0; first < rows; first += CHUNK_ROWS) {
    const length = Math.min(CHUNK_ROWS, rows - first);
    fillers.forEach((fill, index) =>
      fill(duckdb.data_chunk_get_vector(chunk, index), first, length),
    );
    duckdb.data_chunk_set_size(chunk, length);
    duckdb.append_data_chunk(native, chunk);
    duckdb.data_chunk_reset(chunk);
  }
}
