import type { DuckDBAppender } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import type { PackedColumn } from './database.js';
import { quoteName, quoteText, SQL_TYPES } from './sql.js';

const CHUNK_ROWS = duckdb.vector_size();
/** The C API's `duckdb_string_t`: a length, then either all the bytes or a prefix and an address. */
const [STRING_BYTES, INLINE_BYTES, PREFIX_BYTES] = [16, 12, 4];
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

/** Has the vector take a copy of `text` into its own memory, and gives the copy's address. */
function copyInto(vector: duckdb.Vector, text: Uint8Array): { low: number; high: number } {
  duckdb.vector_assign_string_element_len(vector, 0, text);
  const first = Uint8Array.from(duckdb.vector_get_data(vector, STRING_BYTES));
  const [, , low = 0, high = 0] = new Uint32Array(first.buffer);
  return { low, high };
}

/** Copies a chunk's text in one call, and points each row's `duckdb_string_t` into the copy. */
function textFiller({ bytes, lengths, validity }: Extract<PackedColumn, { type: 'text' }>): Filler {
  const strings = new Uint8Array(CHUNK_ROWS * STRING_BYTES);
  const words = new Uint32Array(strings.buffer);
  let next = 0;
  return (vector, first, length) => {
    const from = next;
    let to = from;
    for (let row = 0; row < length; row++) to += lengths[first + row]!;
    const { low, high } = copyInto(vector, bytes.subarray(from, to));
    words.fill(0);
    for (let row = 0; row < length; row++) {
      const size = lengths[first + row]!;
      const isInline = size <= INLINE_BYTES;
      words[4 * row] = size;
      for (let index = 0; index < (isInline ? size : PREFIX_BYTES); index++) {
        strings[row * STRING_BYTES + 4 + index] = bytes[next + index]!;
      }
      if (!isInline) {
        const address = low + (next - from);
        words[4 * row + 2] = address;
        words[4 * row + 3] = address > 0xffffffff ? high + 1 : high;
      }
      next += size;
    }
    duckdb.copy_data_to_vector(vector, 0, strings.buffer, 0, length * STRING_BYTES);
    setValidity(vector, validity, first, length);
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
