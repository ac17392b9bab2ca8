import { type DuckDBDataChunk, type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import * as arrow from 'apache-arrow';
import { stringifyJson } from '../../io/json.js';
import type { Value } from './database.js';
import { vectorBytes, vectorValidity } from './vectors.js';

/** Types that DuckDB and Arrow lay out alike. */
const SAME_LAYOUT: Partial<Record<DuckDBTypeId, arrow.Int | arrow.Float>> = {
  [DuckDBTypeId.TINYINT]: new arrow.Int8(),
  [DuckDBTypeId.SMALLINT]: new arrow.Int16(),
  [DuckDBTypeId.INTEGER]: new arrow.Int32(),
  [DuckDBTypeId.BIGINT]: new arrow.Int64(),
  [DuckDBTypeId.UTINYINT]: new arrow.Uint8(),
  [DuckDBTypeId.USMALLINT]: new arrow.Uint16(),
  [DuckDBTypeId.UINTEGER]: new arrow.Uint32(),
  [DuckDBTypeId.UBIGINT]: new arrow.Uint64(),
  [DuckDBTypeId.FLOAT]: new arrow.Float32(),
  [DuckDBTypeId.DOUBLE]: new arrow.Float64(),
};

/** `sum` of any integer is a HUGEINT, which Arrow lacks; nearly all such sums fit in 64 bits. */
function toInt64(value: Value): bigint {
  const integer = BigInt(value as number | bigint);
  if (BigInt.asIntN(64, integer) === integer) return integer;
  throw new RangeError(
    `${integer} does not fit a 64-bit Arrow column. Cast it to DOUBLE or VARCHAR.`,
  );
}

const CONVERTED: Partial<Record<DuckDBTypeId, [arrow.DataType, (value: Value) => unknown]>> = {
  [DuckDBTypeId.BOOLEAN]: [new arrow.Bool(), Boolean],
  [DuckDBTypeId.HUGEINT]: [new arrow.Int64(), toInt64],
  [DuckDBTypeId.UHUGEINT]: [new arrow.Int64(), toInt64],
  [DuckDBTypeId.DECIMAL]: [new arrow.Float64(), Number],
};

/** Arrow's builder encodes every row apart, which costs ten times as much. */
function encodeTexts(values: readonly Value[]): { data: Uint8Array; valueOffsets: Int32Array } {
  const texts = values.map((value) =>
    typeof value === 'string' ? value : value === null ? '' : stringifyJson(value),
  );
  const joined = texts.join('');
  const data = Buffer.from(joined);
  const isAscii = data.length === joined.length;
  const valueOffsets = new Int32Array(texts.length + 1);
  texts.forEach((text, row) => {
    valueOffsets[row + 1] = valueOffsets[row]! + (isAscii ? text.length : Buffer.byteLength(text));
  });
  return { data, valueOffsets };
}

function columnData(
  { typeId }: DuckDBType,
  chunk: DuckDBDataChunk | null,
  column: number,
  values: () => Value[],
): arrow.Data {
  const converted = CONVERTED[typeId];
  if (converted) {
    const builder = arrow.makeBuilder({ type: converted[0], nullValues: [null] });
    for (const value of values()) builder.append(value === null ? null : converted[1](value));
    return builder.finish().flush() as arrow.Data;
  }
  const nullBitmap = chunk && vectorValidity(chunk, column);
  const shape = { length: chunk?.rowCount ?? 0, nullBitmap, nullCount: nullBitmap ? -1 : 0 };
  const type = SAME_LAYOUT[typeId] as arrow.Int32 | undefined;
  if (!type) return arrow.makeData({ type: new arrow.Utf8(), ...shape, ...encodeTexts(values()) });
  const bytes = chunk
    ? vectorBytes(chunk, column, type.ArrayType.BYTES_PER_ELEMENT)
    : new ArrayBuffer(0);
  return arrow.makeData({ type, ...shape, data: new type.ArrayType(bytes) });
}

/** Types that have no plain Arrow counterpart become text; lists and structs become JSON. */
export function chunkToArrow(
  names: readonly string[],
  types: readonly DuckDBType[],
  chunk: DuckDBDataChunk | null,
  valuesOf: (column: number) => Value[],
): arrow.RecordBatch {
  const children = types.map((type, column) =>
    columnData(type, chunk, column, () => valuesOf(column)),
  );
  const fields = children.map(
    (data, column) => new arrow.Field(names[column] ?? '', data.type, true),
  );
  const length = chunk?.rowCount ?? 0;
  return new arrow.RecordBatch(
    new arrow.Schema(fields),
    arrow.makeData({ type: new arrow.Struct(fields), length, nullCount: 0, children }),
  );
}
