import type { Database, Row } from './database/database.js';

export interface QueryResult {
  columns: string[];
  rows: Row[];
  /** The query has more rows than these. */
  truncated: boolean;
}

/** The first `limit` rows of a user's query. No more than that is computed where DuckDB can stream. */
export async function runQuery(
  database: Database,
  sql: string,
  limit: number,
): Promise<QueryResult> {
  const result: QueryResult = { columns: [], rows: [], truncated: false };
  for await (const batch of database.batches(sql)) {
    result.columns = [...batch.columns];
    result.rows.push(...batch.rows());
    if (result.rows.length > limit)
      return { ...result, rows: result.rows.slice(0, limit), truncated: true };
  }
  return result;
}
