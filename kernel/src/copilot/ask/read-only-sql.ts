/** SQL that a model wrote: one SELECT over known tables, and nothing else. */
import { UserError } from '../../io/errors.js';
import type { Database } from '../../trace/database/database.js';

const TABLE_FUNCTIONS = new Set(['range', 'generate_series', 'unnest', 'json_each', 'json_tree']);
/** These tell of the machine, and not of the data. */
const HIDDEN_FUNCTIONS = new Set(['current_setting', 'getenv', 'json_serialize_plan', 'write_log']);

interface SyntaxNode {
  type?: unknown;
  table_name?: string;
  schema_name?: string;
  function_name?: string;
  function?: SyntaxNode;
  cte_map?: { map: { key: string }[] };
}

function nodesOf(value: unknown): SyntaxNode[] {
  if (typeof value !== 'object' || value === null) return [];
  return [value, ...Object.values(value).flatMap(nodesOf)];
}

/**
 * A confined database can still read and write inside the trace's store, so the query is first
 * held against DuckDB's own parse of it.
 */
export async function checkReadOnly(
  database: Database,
  sql: string,
  tables: readonly string[],
): Promise<void> {
  const { tree } = await database.row<{ tree: string }>(
    'SELECT json_serialize_sql($sql::VARCHAR)::VARCHAR AS tree',
    { sql },
  );
  const parsed = JSON.parse(tree) as {
    error_type?: string;
    error_message?: string;
    statements?: unknown[];
  };
  if (parsed.error_type === 'parser') throw new UserError(`Syntax: ${parsed.error_message}`);
  if (parsed.statements?.length !== 1) throw new UserError('Only one SELECT statement is allowed.');

  const nodes = nodesOf(parsed.statements);
  // DuckDB takes an unknown name with a dot in it for a file, so only plain names may be defined.
  const defined = nodes.flatMap(({ cte_map: ctes }) => ctes?.map.map(({ key }) => key) ?? []);
  const known = new Set(
    [...tables, ...defined.filter((name) => /^\w+$/.test(name))].map((name) => name.toLowerCase()),
  );
  for (const { type, table_name: table = '', schema_name: schema, ...node } of nodes) {
    const namesTable = type === 'BASE_TABLE' || (type === 'SHOW_REF' && table !== '');
    const isCatalogue = /^(duckdb|pragma|sqlite|pg)_/i.test(table);
    if (namesTable && (schema || isCatalogue || !known.has(table.toLowerCase())))
      throw new UserError(`There is no table "${table}". The tables are ${tables.join(', ')}.`);
    const called = (node.function ?? node).function_name?.toLowerCase() ?? '';
    if (type === 'TABLE_FUNCTION' ? !TABLE_FUNCTIONS.has(called) : HIDDEN_FUNCTIONS.has(called))
      throw new UserError(`The function ${called} is not allowed.`);
  }
}
