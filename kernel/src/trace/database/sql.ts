import type { ColumnType } from '../../../../schemas/trace-tables.js';

export const SQL_TYPES: Record<ColumnType, string> = {
  boolean: 'BOOLEAN',
  integer: 'INTEGER',
  bigint: 'BIGINT',
  double: 'DOUBLE',
  label: 'VARCHAR',
  text: 'VARCHAR',
};

/** A string literal, for the places where SQL takes no parameter. */
export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''").replaceAll('\0', '\ufffd')}'`;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll('\0', '\ufffd')}"`;
}

/** A list of exactly these files: DuckDB would read `*`, `?` and `[` in a path as a pattern. */
export function fileList(files: readonly string[]): string {
  return `[${files.map((file) => quoteText(file.replace(/[*?[]/g, '[$&]'))).join(', ')}]`;
}

/** A table expression over Parquet files, whose rows come in the order of the list. */
export function parquetScan(files: readonly string[]): string {
  return `read_parquet(${fileList(files)}, hive_partitioning = false)`;
}

/** A statement that writes the rows of `query`, in order, as the store's kind of Parquet. */
export function copyToParquet(query: string, file: string, dictionaryLimit?: number): string {
  const limit = dictionaryLimit === undefined ? '' : `, DICTIONARY_SIZE_LIMIT ${dictionaryLimit}`;
  return `COPY (${query}) TO ${quoteText(file)}
    (FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL 1, WRITE_BLOOM_FILTER false${limit})`;
}
