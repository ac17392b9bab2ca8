import type { View } from '../../../../schemas/view.js';
import { addTables, openSql, resolveSqlOptions } from '../../api/queries.js';
import { asRows, type Rows } from '../../api/tables.js';
import { OpenTrace } from '../../api/traces.js';
import { parseCommandLine } from '../../commands/command-line.js';
import { replayLine } from '../../commands/replay.js';
import { sqlCommand } from '../../commands/sql.js';
import type { SqlOptions } from '../../commands/sql/options.js';
import { UsageError } from '../../io/errors.js';
import { count } from '../../io/words.js';
import type { Database } from '../../trace/database/database.js';
import { quoteText } from '../../trace/database/sql.js';
import { runQuery } from '../../trace/query.js';
import { NO_REPLAY } from '../output/results.js';
import { rowsToBlocks, SHOWN_ROWS } from '../output/values.js';
import type { MagicEnvironment } from './environment.js';
import { displayView } from './display-view.js';

const QUOTED_OR_COMMENT = String.raw`'(?:''|[^'])*'|"(?:""|[^"])*"|--.*|/\*[^]*?\*/|\$(?<tag>\w*)\$[^]*?\$\k<tag>\$`;
const VARIABLE = new RegExp(String.raw`${QUOTED_OR_COMMENT}|\$(?<name>[a-zA-Z_]\w*)`, 'g');
const TABLE_LIST =
  /\b(?:from|join|describe|summarize|pivot|unpivot)\s+((?:[\w.]+(?:\s+(?:as\s+)?\w+)?\s*,\s*)*\w+)/gi;
const ENDS_IN_CREATE = /(^|;)\s*create\s[^;]*;?$/i;
const NOT_KEPT =
  'What a cell creates ends with the cell. To query a result later, name it: %%sql NAME.';

function sqlLiteral(value: unknown, name: string): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return quoteText(value);
  if (Array.isArray(value)) return `[${value.map((item) => sqlLiteral(item, name)).join(', ')}]`;
  if (typeof value === 'number' && !Number.isFinite(value)) return `'${value}'::DOUBLE`;
  if (typeof value === 'boolean') return String(value);
  // After a minus sign, another would start a comment.
  if (typeof value === 'number' || typeof value === 'bigint')
    return value < 0 ? `(${value})` : String(value);
  throw new UsageError(
    value === undefined
      ? `$${name}: the notebook has no variable ${name}. Run the cell that sets it.`
      : `$${name} is not text, a number, a boolean or a list of those. For a table, write FROM ${name}.`,
  );
}

/** Writes each `$name` as a literal, so that the replay line holds its value. */
function withVariables(sql: string, variable: (name: string) => unknown): string {
  return sql.replace(VARIABLE, (match: string, _tag, name: string | undefined) =>
    name === undefined ? match : sqlLiteral(variable(name), name),
  );
}

/** The notebook's variables that the query reads as tables. A table of the database comes first. */
async function notebookTables(
  database: Database,
  sql: string,
  environment: MagicEnvironment,
): Promise<Record<string, unknown>> {
  const code = sql.replace(new RegExp(QUOTED_OR_COMMENT, 'g'), "''");
  const names = [...code.matchAll(TABLE_LIST)].flatMap(([, list = '']) =>
    list.split(',').map((item) => /\w+/.exec(item)?.[0] ?? ''),
  );
  const tables = names
    .map((name): [string, unknown] => [name, environment.variable(name)])
    .filter(([, value]) => value instanceof OpenTrace || asRows(value));
  if (tables.length === 0) return {};
  const own = await database.rows<{ name: string }>('SHOW TABLES');
  return Object.fromEntries(
    tables.filter(([name]) => !own.some((table) => table.name === name.toLowerCase())),
  );
}

interface Answer {
  blocks: View;
  /** The `--max-rows` with which `pccx sql` gives the same rows, where its default does not. */
  maxRows?: number;
}

async function firstRows(database: Database, { query, maxRows }: SqlOptions): Promise<Answer> {
  const result = await runQuery(database, query, maxRows);
  const blocks = rowsToBlocks(asRows(result) as Rows, maxRows);
  if (!result.truncated) return { blocks, maxRows: maxRowsFor(result.rows.length) };
  const text = `Only the first ${count(result.rows.length, 'row')}. For more, add --max-rows ROWS or name the result: %%sql NAME.`;
  return { blocks: [...blocks, { type: 'text', text }], maxRows };
}

async function allRows(
  database: Database,
  { query, maxRows }: SqlOptions,
  keep: (table: object) => void,
): Promise<Answer> {
  const table = await database.arrow(query);
  keep(table);
  return {
    blocks: rowsToBlocks(asRows(table) as Rows, maxRows),
    maxRows: maxRowsFor(table.numRows),
  };
}

function maxRowsFor(rows: number): number | undefined {
  return rows > sqlCommand.options.maxRows.default ? rows : undefined;
}

/** `%%sql [NAME] [options of pccx sql]`. With a name, the whole result is kept as an Arrow table. */
export async function sqlMagic(
  name: string | undefined,
  args: string[],
  body: string,
  environment: MagicEnvironment,
): Promise<void> {
  const { session, output } = environment;
  const query = withVariables(body.trim(), (variable) => environment.variable(variable));
  const request = parseCommandLine([sqlCommand], ['sql', ...args, '--', query]);
  if (request.kind === 'text') return displayView(output, [{ type: 'code', text: request.text }]);
  const options = resolveSqlOptions(session, { maxRows: SHOWN_ROWS, ...request.options });

  const [view, replay] = await session.perform(async (context): Promise<[View, string]> => {
    const { database, diagnostics, explain, close } = await openSql(session, options, context);
    try {
      const tables = await notebookTables(database, query, environment);
      await addTables(database, tables);
      context.progress({ label: 'Querying' });
      const { blocks, maxRows } = await (name === undefined
        ? firstRows(database, options)
        : allRows(database, options, (table) =>
            environment.define(name, "import('apache-arrow').Table", table),
          ));
      const line =
        Object.keys(tables).length > 0
          ? NO_REPLAY
          : replayLine(sqlCommand, { ...options, maxRows });
      const hint: View = ENDS_IN_CREATE.test(query) ? [{ type: 'text', text: NOT_KEPT }] : [];
      return [[{ type: 'diagnostics', items: diagnostics }, ...blocks, ...hint], line];
    } catch (error) {
      throw await explain(error);
    } finally {
      await close();
    }
  });
  await displayView(output, view, replay);
}
