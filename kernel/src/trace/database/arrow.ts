import { type DuckDBDataChunk, type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import * as arrow from 'apache-arrow';
import { stringifyJson } from '../../io/json.js';
import type { Value } from './database.js';
import { plainValue } from './values.js';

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

function copyVector(
  type: arrow.Int | arrow.Float,
  vector: duckdb.Vector,
  length: number,
): arrow.Data {
  const bytes = duckdb.vector_get_data(vector, length * type.ArrayType.BYTES_PER_ELEMENT);
  const validity = duckdb.vector_get_validity(
    vector,
    Math.ceil(length / 64) * 8,
  ) as Uint8Array | null;
  // The views die with the chunk, so both are copied.
  return arrow.makeData({
    type: type as arrow.Int,
    length,
    data: new type.ArrayType(new Uint8Array(bytes).buffer) as Int32Array,
    ...(validity ? { nullBitmap: new Uint8Array(validity), nullCount: -1 } : {}),
  });
}

/** `sum` of any integer is a HUGEINT, which Arrow lacks; nearly all such sums fit in 64 bits. */
function toInt64(value: Value): bigint {
  const integer = BigInt(value as number | bigint);
  if (BigInt.asIntN(64, integer) === integer) return integer;
  throw new RangeError(
    `${integer} does not fit a 64-bit Arrow column. Cast it to DOUBLE or VARCHAR`,
  );
}

function conversion(type: DuckDBTypeId): [arrow.DataType, (value: Value) => unknown] {
  switch (type) {
    case DuckDBTypeId.BOOLEAN:
      return [new arrow.Bool(), Boolean];
    case DuckDBTypeId.HUGEINT:
    case DuckDBTypeId.UHUGEINT:
      return [new arrow.Int64(), toInt64];
    case DuckDBTypeId.DECIMAL:
      return [new arrow.Float64(), Number];
    default:
      return [
        SAME_LAYOUT[type] ?? new arrow.Utf8(),
        (value) => (typeof value === 'string' ? value : stringifyJson(value)),
      ];
  }
}

function columnData(type: DuckDBType, chunk: DuckDBDataChunk | null, index: number): arrow.Data {
  const sameLayout = SAME_LAYOUT[type.typeId];
  if (sameLayout && chunk) {
    return copyVector(sameLayout, duckdb.data_chunk_get_vector(chunk.chunk, index), chunk.rowCount);
  }
  const [arrowType, convert] = conversion(type.typeId);
  const builder = arrow.makeBuilder({ type: arrowType, nullValues: [null] });
  chunk?.visitColumnValues(index, (value) => {
    builder.append(value === null ? null : convert(plainValue(value)));
  });
  return builder.finish().flush();
}

/** Types that have no plain Arrow counterpart become text; lists and structs become JSON. */
export function chunkToArrow(
  names: readonly string[],
  types: readonly DuckDBType[],
  chunk: DuckDBDataChunk | null,
): arrow.RecordBatch {
  const children = types.map((type, index) => columnData(type, chunk, index));
  const fields = children.map(
    (data, index) => new arrow.Field(names[index] ?? '', data.type, true),
  );
  const length = chunk?.rowCount ?? 0;
  return new arrow.RecordBatch(
    new arrow.Schema(fields),
    arrow.makeData({ type: new arrow.Struct(fields), length, nullCount: 0, children }),
  );
}
