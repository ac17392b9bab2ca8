import type { RecordBatch, Table } from 'apache-arrow';
import type { GivenOptions, OptionInputs } from '../commands/options.js';
import { fromProgram, resolveOptions } from '../commands/resolve-options.js';
import { sqlCommand } from '../commands/sql.js';
import type { QueryDatabase } from '../commands/sql/database.js';
import type { sqlOptions, SqlOptions } from '../commands/sql/options.js';
import type { Context } from '../io/context.js';
import { UsageError } from '../io/errors.js';
import type { Database, Parameters } from '../trace/database/database.js';
import { quoteName } from '../trace/database/sql.js';
import type { Session } from './session.js';
import { asRows, loadRows, type Tabular } from './tables.js';
import { arrowBatches, OpenTrace } from './traces.js';

/** The trace and the design are those last opened, unless they are named here. */
export interface QueryOptions extends Omit<OptionInputs<typeof sqlOptions>, 'query' | 'maxRows'> {
  /** Values for `$name` placeholders. */
  parameters?: Parameters;
  /** Your own data, by the name that the query uses. An open trace's tables are `name.events` and so on. */
  tables?: Readonly<Record<string, Tabular | OpenTrace>>;
}

async function attachTrace(database: Database, name: string, trace: OpenTrace): Promise<void> {
  const views = await trace.rows<{ name: string; sql: string }>(
    'SELECT view_name AS name, sql FROM duckdb_views() WHERE NOT internal',
  );
  const stored = views.filter((view) => trace.tables.includes(view.name));
  // Unlike the others, this table is not read from files, so it is copied.
  const parts = `${name}.parts`;
  await addTables(database, { [parts]: await trace.query('FROM parts') });
  const schema = quoteName(name);
  await database.run(
    [
      `CREATE SCHEMA ${schema};`,
      `CREATE TABLE ${schema}.parts AS FROM ${quoteName(parts)};`,
      `DROP TABLE ${quoteName(parts)};`,
      `USE ${schema};`,
      ...stored.map(({ sql }) => sql),
    ].join('\n'),
  );
}

export async function addTables(
  database: Database,
  tables: Readonly<Record<string, unknown>>,
): Promise<void> {
  for (const [name, value] of Object.entries(tables)) {
    const rows = asRows(value);
    if (value instanceof OpenTrace) await attachTrace(database, name, value);
    else if (rows) await loadRows(database, name, rows);
    else
      throw new UsageError(
        `tables.${name} is not an Arrow table, an open trace or a non-empty array of records.`,
      );
  }
}

/** The options of `pccx sql`, with the session's trace and design filled in. */
export function resolveSqlOptions(session: Session, given: GivenOptions): SqlOptions {
  return resolveOptions(sqlCommand, session.memory.fill(sqlCommand, given)) as SqlOptions;
}

/** Opens the database that `pccx sql` would, and remembers its trace and design as that does. */
export async function openSql(
  session: Session,
  options: SqlOptions,
  context: Context,
): Promise<QueryDatabase> {
  const { openQueryDatabase } = await import('../commands/sql/database.js');
  const opened = await openQueryDatabase(options, context);
  session.memory.keep(sqlCommand, options);
  return opened;
}

export async function* queryBatches(
  session: Session,
  query: string,
  { tables = {}, parameters, ...given }: QueryOptions = {},
): AsyncGenerator<RecordBatch> {
  const options = resolveSqlOptions(session, fromProgram(sqlCommand, { ...given, query }));
  const { database, explain, close } = await session.perform((context) =>
    openSql(session, options, context),
  );
  try {
    await addTables(database, tables);
    yield* arrowBatches(database, query, parameters);
  } catch (error) {
    throw await explain(error);
  } finally {
    await close();
  }
}

export async function queryTable(
  session: Session,
  sql: string,
  options: QueryOptions = {},
): Promise<Table> {
  const { Table } = await import('apache-arrow');
  const batches: RecordBatch[] = [];
  for await (const batch of queryBatches(session, sql, options)) batches.push(batch);
  return new Table(batches);
}
