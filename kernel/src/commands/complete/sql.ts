import type { Database } from '../../trace/database/database.js';
import { quoteName } from '../../trace/database/sql.js';
import { resolveOptions } from '../resolve-options.js';
import { sqlCommand } from '../sql.js';
import { hasDesign, onDatabase } from '../sql/database.js';
import { DESIGN_TABLES } from '../sql/design-tables.js';
import type { SqlOptions } from '../sql/options.js';
import {
  completePath,
  type Completions,
  type CompletionSources,
  optionsSoFar,
  startingWith,
} from './candidates.js';

const KEYWORDS = [
  'SELECT',
  'FROM',
  'WHERE',
  'GROUP BY',
  'HAVING',
  'ORDER BY',
  'LIMIT',
  'JOIN',
  'USING',
  'WITH',
  'DISTINCT',
  'QUALIFY',
  'DESCRIBE',
  'SUMMARIZE',
];
const DATA_FILE = /'[^']+\.(?:parquet|csv|tsv|jsonl?)(?:\.gz|\.zst)?'/gi;

type Tables = Record<string, readonly string[]>;

export interface SqlPosition {
  sql: string;
  offset: number;
  /** The options of `pccx sql` that go with it. */
  args: readonly string[];
  /** Further tables, with their columns. */
  tables?: Tables;
}

async function tablesIn(database: Database, sql: string): Promise<Tables> {
  const listed = await database.rows<{ name: string; column_names: string[] }>('SHOW ALL TABLES');
  const tables: Tables = Object.fromEntries(
    listed.map((table) => [table.name, table.column_names]),
  );
  // Only local files: completing must not reach out to an address that is half typed.
  for (const file of sql.match(DATA_FILE)?.filter((each) => !each.includes('://')) ?? []) {
    const columns = await database
      .rows<{ column_name: string }>(`DESCRIBE FROM ${file}`)
      .catch(() => []);
    tables[file] = columns.map((column) => column.column_name);
  }
  return tables;
}

async function knownTables(
  { sql, args, tables }: SqlPosition,
  { context, memory }: CompletionSources,
): Promise<Tables> {
  const design = Object.entries(DESIGN_TABLES).map(
    ([name, { columns }]) => [name, Object.keys(columns)] as const,
  );
  try {
    const options = resolveOptions(sqlCommand, {
      ...optionsSoFar(sqlCommand, args, memory),
      query: '',
    }) as SqlOptions;
    const stored = await onDatabase(options, context, (database) => tablesIn(database, sql));
    return {
      ...tables,
      ...((await hasDesign(options, context.cwd)) ? Object.fromEntries(design) : {}),
      ...stored,
    };
  } catch {
    // A trace that cannot be opened offers no tables; running the query will say why.
    return { ...tables };
  }
}

function asIdentifier(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : quoteName(name);
}

/** Tables after FROM and JOIN, paths inside quotes, and elsewhere the columns of the query's tables. */
export async function completeSql(
  position: SqlPosition,
  sources: CompletionSources,
): Promise<Completions> {
  const { sql, offset } = position;
  const before = sql.slice(0, offset);
  const openQuote = /^(?:[^']*'[^']*')*[^']*'([^']*)$/.exec(before)?.[1];
  if (openQuote !== undefined) return completePath(openQuote, sources.context.cwd);

  const tables = await knownTables(position, sources);
  const names = Object.keys(tables);
  const [, qualifier, typed = ''] = /(?:\b(\w+)\.)?(\w*)$/.exec(before) ?? [];
  if (/\b(from|join|describe|summarize)\s+\w*$/i.test(before)) {
    return startingWith(
      typed,
      names.filter((name) => !name.startsWith("'")),
      'class',
    );
  }
  const words = new Set(sql.match(/'[^']*'|\w+/g));
  const used = names.filter((name) => words.has(name));
  const aliased =
    qualifier && new RegExp(String.raw`(\w+)\s+(?:as\s+)?${qualifier}\b(?!\.)`, 'i').exec(sql)?.[1];
  const meant = used.filter((name) => name === qualifier || name === aliased);
  const chosen = [meant, used, names].find((list) => list.length > 0) ?? [];
  const columns = startingWith(
    typed,
    chosen.flatMap((name) => tables[name] ?? []).map(asIdentifier),
    'property',
  );
  const keywords = typed && !qualifier ? startingWith(typed, KEYWORDS, 'keyword').candidates : [];
  return { ...columns, candidates: [...columns.candidates, ...keywords] };
}
