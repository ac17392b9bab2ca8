import type { RecordBatch, Table } from 'apache-arrow';
import type { ColumnType } from '../../../schemas/trace-tables.js';
import { stringifyJson } from '../io/json.js';
import type { Database } from '../trace/database/database.js';

/** Arrow data, an array of records, or the result of `pccx.sql()`. */
export type Tabular =
  Table | RecordBatch | readonly object[] | { columns: readonly string[]; rows: readonly object[] };

type Row = Record<string, unknown>;

/** Any kind of `Tabular`, read alike. */
export interface Rows {
  columns: string[];
  /** Of those columns whose source states one. */
  types: ReadonlyMap<string, ColumnType>;
  length: number;
  /** The first `limit` rows, or all. */
  take(limit?: number): Row[];
}

/** By its shape, since a notebook may have a copy of Arrow of its own. */
function isArrow(value: object): value is Table {
  const { schema, numRows } = value as Partial<Table>;
  return typeof numRows === 'number' && Array.isArray(schema?.fields) && 'getChildAt' in value;
}

function isRecord(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.prototype.toString.call(value) === '[object Row]'
  );
}

/** By the Arrow type's name. Undefined where the values must tell: they may not fit, or they become text. */
function arrowColumnType(name: string): ColumnType | undefined {
  if (name === 'Bool') return 'boolean';
  if (/^Float(32|64)$/.test(name)) return 'double';
  return /^(Int(8|16|32|64)|Uint(8|16|32))$/.test(name) ? 'bigint' : undefined;
}

function arrowRows(table: Table): Rows {
  const columns = table.schema.fields.map(({ name }) => name);
  const take = (limit: number = Infinity): Row[] => {
    const part = table.slice(0, Math.min(limit, table.numRows));
    const vectors = columns.map((_, index) => [...(part.getChildAt(index) ?? [])] as unknown[]);
    return Array.from({ length: part.numRows }, (_, row) =>
      Object.fromEntries(columns.map((name, column) => [name, vectors[column]?.[row]])),
    );
  };
  const types = new Map<string, ColumnType>();
  for (const field of table.schema.fields) {
    const type = arrowColumnType(String(field.type));
    if (type) types.set(field.name, type);
  }
  return { columns, types, length: table.numRows, take };
}

function recordRows(records: readonly Row[], known?: readonly string[]): Rows {
  const columns = new Set(known);
  if (!known) for (const record of records) for (const key of Object.keys(record)) columns.add(key);
  return {
    columns: [...columns],
    types: new Map(),
    length: records.length,
    take: (limit) => records.slice(0, limit),
  };
}

/** Undefined for a value that is no table. */
export function asRows(value: unknown): Rows | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value))
    return value.length > 0 && value.every(isRecord) ? recordRows(value) : undefined;
  if (isArrow(value)) return arrowRows(value);
  const { columns, rows } = value as { columns?: unknown; rows?: unknown };
  const isResult = Array.isArray(columns) && Array.isArray(rows) && rows.every(isRecord);
  return isResult ? recordRows(rows, columns.map(String)) : undefined;
}

function columnType(values: unknown[]): ColumnType {
  const present = values.filter((value) => value !== null && value !== undefined);
  const isInteger = (value: unknown): boolean =>
    Number.isSafeInteger(value) ||
    (typeof value === 'bigint' && BigInt.asIntN(64, value) === value);
  if (present.length === 0) return 'text';
  if (present.every((value) => typeof value === 'boolean')) return 'boolean';
  if (present.every(isInteger)) return 'bigint';
  return present.every((value) => typeof value === 'number' || isInteger(value))
    ? 'double'
    : 'text';
}

function asColumnValue(value: unknown, type: ColumnType): unknown {
  if (value === null || value === undefined) return null;
  if (type === 'double') return Number(value);
  if (value instanceof Date) return value.toISOString();
  return type !== 'text' || typeof value === 'string' ? value : stringifyJson(value);
}

/** Copies rows into a table. Objects and lists become JSON text. */
export async function loadRows(database: Database, name: string, source: Rows): Promise<void> {
  const rows = source.take();
  const types = source.columns.map(
    (column) =>
      [column, source.types.get(column) ?? columnType(rows.map((row) => row[column]))] as const,
  );
  const converted = rows.map((row) =>
    Object.fromEntries(types.map(([column, type]) => [column, asColumnValue(row[column], type)])),
  );
  await database.load(name, Object.fromEntries(types), converted);
}
