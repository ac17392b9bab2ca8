import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Context } from '../../io/context.js';
import { withoutInfo } from '../../io/severity.js';
import type { Database } from '../../trace/database/database.js';
import { isRaw } from '../../trace/read-options.js';
import { designTablesIn, loadDesignTables } from './design-tables.js';
import { explainMissingTable } from './missing-table.js';
import type { SqlOptions } from './options.js';

export interface QueryDatabase {
  database: Database;
  /** What may be missing from the tables: the trace's errors and warnings, and the design's errors. */
  diagnostics: Diagnostic[];
  /** A query's error, with the fix where it names a table that is not there. Call it before `close`. */
  explain: (error: unknown) => Promise<unknown>;
  close: () => Promise<void>;
}

async function openTraceOrNothing(
  options: SqlOptions,
  context: Context,
): Promise<Omit<QueryDatabase, 'explain'>> {
  if (options.trace.length === 0) {
    const { openDatabase } = await import('../../trace/database/duckdb.js');
    const database = await openDatabase(context);
    return { database, diagnostics: [], close: () => database.close() };
  }
  const { openTrace } = await import('../../trace/open.js');
  const trace = await openTrace(options.trace, options, context);
  return {
    database: trace.database,
    diagnostics: withoutInfo(trace.diagnostics),
    close: () => trace.close(),
  };
}

export async function hasDesign(
  { paths, fileList }: Pick<SqlOptions, 'paths' | 'fileList'>,
  cwd: string,
): Promise<boolean> {
  if (paths.length + fileList.length > 0) return true;
  const { loadProject } = await import('../../io/project.js');
  return (await loadProject(cwd)).config.sources !== undefined;
}

/** A database with the tables of the trace, and with those of the design that the query names. */
export async function openQueryDatabase(
  options: SqlOptions,
  context: Context,
): Promise<QueryDatabase> {
  const opened = await openTraceOrNothing(options, context);
  try {
    const tables = designTablesIn(options.query);
    if (tables.length > 0 && (await hasDesign(options, context.cwd))) {
      const { ingest } = await import('../../rtl/ingest.js');
      const design = await ingest(options, context);
      await loadDesignTables(opened.database, design, tables);
      opened.diagnostics.push(...design.diagnostics.filter(({ severity }) => severity === 'error'));
    }
    const explain = (error: unknown): Promise<unknown> =>
      explainMissingTable(error, opened.database, {
        hasTrace: options.trace.length > 0,
        isRaw: isRaw(options),
        hasDesign: () => hasDesign(options, context.cwd),
      });
    return { ...opened, explain };
  } catch (error) {
    await opened.close();
    throw error;
  }
}

export async function onDatabase<T>(
  options: SqlOptions,
  context: Context,
  work: (database: Database, diagnostics: readonly Diagnostic[]) => Promise<T>,
): Promise<T> {
  const { database, diagnostics, explain, close } = await openQueryDatabase(options, context);
  try {
    return await work(database, diagnostics);
  } catch (error) {
    throw await explain(error);
  } finally {
    await close();
  }
}
