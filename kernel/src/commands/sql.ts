import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Context } from '../io/context.js';
import { count } from '../io/words.js';
import type { Database } from '../trace/database/database.js';
import { valueCommand } from './command.js';
import type { OptionSpecs, OptionValues } from './options.js';
import { onTrace, traceFlagOptions } from './trace-options.js';

const sqlOptions = {
  query: {
    type: 'string',
    positional: true,
    required: true,
    complete: 'sql',
    help: 'SQL, in the dialect of DuckDB',
  },
  ...traceFlagOptions,
  limit: { type: 'integer', placeholder: 'ROWS', default: 100_000, help: 'Most rows to give' },
} as const satisfies OptionSpecs;

/** Runs `work` on the trace's tables or, without a trace, on an empty database. */
async function onDatabase<T>(
  options: OptionValues<typeof sqlOptions>,
  context: Context,
  work: (database: Database, diagnostics: readonly Diagnostic[]) => Promise<T>,
): Promise<T> {
  if (options.trace.length > 0)
    return onTrace(options, context, (trace) => work(trace.database, trace.diagnostics));
  const { openDatabase } = await import('../trace/database/duckdb.js');
  const database = await openDatabase(context);
  return work(database, []).finally(() => database.close());
}

export const sqlCommands = [
  valueCommand({
    name: 'sql',
    summary: 'Query a trace with SQL; its spans are in the table events',
    options: sqlOptions,
    async run(options, context) {
      const { runQuery } = await import('../trace/query.js');
      return onDatabase(options, context, async (database, known) => {
        const result = await runQuery(database, options.query, Math.max(0, options.limit));
        const diagnostics = known.filter(({ severity }) => severity !== 'info');
        if (result.truncated) {
          const message = `Only the first ${count(result.rows.length, 'row')}. Raise --limit, or end the query with COPY ... TO for all.`;
          diagnostics.push({
            severity: 'warning',
            code: 'result-truncated',
            file: null,
            line: null,
            message,
          });
        }
        return { schemaVersion: 1, ...result, diagnostics };
      });
    },
    async view({ columns, rows, diagnostics }) {
      const { tableBlock } = await import('../render/report/tables.js');
      return [{ type: 'diagnostics', items: diagnostics }, tableBlock(rows, { columns })];
    },
  }),
] as const;
