import { type DuckDBDataChunk, DuckDBTypeId } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';

/** DuckDB keeps a string in 16 bytes: its length, then the text itself or a pointer to it. */
const STRING_WORDS = 4;
const STRING_CACHE = 256;

/** A copy of a column's fixed-width values, since the original dies with the chunk. */
export function vectorBytes(chunk: DuckDBDataChunk, column: number, width: number): ArrayBuffer {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, column);
  return new Uint8Array(duckdb.vector_get_data(vector, chunk.rowCount * width)).buffer;
}

/** One bit a row, set where it is not null; null when no row is. */
export function vectorValidity(chunk: DuckDBDataChunk, column: number): Uint8Array | null {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, column);
  const bits = duckdb.vector_get_validity(
    vector,
    Math.ceil(chunk.rowCount / 64) * 8,
  ) as Uint8Array | null;
  return bits && new Uint8Array(bits);
}

function int64Reader(bytes: ArrayBuffer): (row: number) => number | bigint {
  const halves = new Int32Array(bytes);
  const whole = new BigInt64Array(bytes);
  return (row) => {
    const value = halves[2 * row + 1]! * 2 ** 32 + (halves[2 * row]! >>> 0);
    return Number.isSafeInteger(value) ? value : whole[row]!;
  };
}

/** Rows with the same 16 bytes hold the same text, so a label is decoded once a chunk. */
function stringReader(chunk: DuckDBDataChunk, column: number): (row: number) => string {
  const words = new Int32Array(vectorBytes(chunk, column, 4 * STRING_WORDS));
  const vector = chunk.getColumnVector(column);
  const seenAt = new Int32Array(STRING_CACHE).fill(-1);
  const texts = new Array<string>(STRING_CACHE);
  return (row) => {
    const at = row * STRING_WORDS;
    const slot =
      Math.imul(words[at + 1]! ^ Math.imul(words[at + 2]!, 31) ^ words[at + 3]!, 0x9e3779b1) >>> 24;
    const seen = seenAt[slot]!;
    let isSame = seen >= 0;
    for (let word = 0; isSame && word < STRING_WORDS; word++)
      isSame = words[at + word] === words[seen + word];
    if (isSame) return texts[slot]!;
    seenAt[slot] = at;
    return (texts[slot] = vector.getItem(row) as string);
  };
}

function readerOf(
  chunk: DuckDBDataChunk,
  column: number,
  type: DuckDBTypeId,
): ((row: number) => number | bigint | string) | undefined {
  if (type === DuckDBTypeId.BIGINT) return int64Reader(vectorBytes(chunk, column, 8));
  if (type === DuckDBTypeId.VARCHAR) return stringReader(chunk, column);
  if (type !== DuckDBTypeId.INTEGER && type !== DuckDBTypeId.DOUBLE) return undefined;
  const values =
    type === DuckDBTypeId.INTEGER
      ? new Int32Array(vectorBytes(chunk, column, 4))
      : new Float64Array(vectorBytes(chunk, column, 8));
  return (row) => values[row]!;
}

/** The values of a column of one of the store's own types, several times faster than the API gives them. */
export function commonValues(
  chunk: DuckDBDataChunk,
  column: number,
  type: DuckDBTypeId,
): (null | number | bigint | string)[] | undefined {
  const read = readerOf(chunk, column, type);
  if (!read) return undefined;
  const validity = vectorValidity(chunk, column);
  const values = new Array<null | number | bigint | string>(chunk.rowCount);
  for (let row = 0; row < values.length; row++) {
    values[row] = validity && (validity[row >> 3]! & (1 << (row & 7))) === 0 ? null : read(row);
  }
  return values;
}
