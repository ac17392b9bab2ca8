import { count } from '../io/words.js';
import { valueCommand } from './command.js';
import { sqlOptions } from './sql/options.js';

export const sqlCommand = valueCommand({
  name: 'sql',
  summary: 'Query a trace, a design or data files with SQL; spans are in the table events',
  options: sqlOptions,
  async run(options, context) {
    const { runQuery } = await import('../trace/query.js');
    const { onDatabase } = await import('./sql/database.js');
    return onDatabase(options, context, async (database, known) => {
      const result = await runQuery(database, options.query, options.maxRows);
      const diagnostics = [...known];
      if (result.truncated) {
        const message = `Only the first ${count(result.rows.length, 'row')}. Raise --max-rows, or write them all with COPY (QUERY) TO 'FILE'.`;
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
});
