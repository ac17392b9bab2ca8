import { inspect } from 'node:util';
import type { RecordBatch, Table } from 'apache-arrow';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Analysis, TraceSummary } from '../../../schemas/finding.js';
import type { analysisOptions } from '../commands/analysis-options.js';
import { analyzeCommand } from '../commands/analyze.js';
import type { OptionInputs } from '../commands/options.js';
import type { TraceOptions } from '../commands/trace-options.js';
import type { Database, Parameters, Row } from '../trace/database/database.js';
import { isRaw } from '../trace/read-options.js';
import type { Trace } from '../trace/trace.js';
import type { Session } from './session.js';

export type AnalyzeOptions = OptionInputs<typeof analysisOptions>;

export async function* arrowBatches(
  database: Database,
  sql: string,
  parameters?: Parameters,
): AsyncGenerator<RecordBatch> {
  for await (const batch of database.batches(sql, parameters)) yield batch.arrow();
}

/** A trace that stays open for queries. Tables and views that they create last until `close`. */
export class OpenTrace {
  readonly summary: TraceSummary;
  /** The tables that it has; spans are in `events`. */
  readonly tables: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  /** Its store of Parquet files. */
  readonly folder: string;

  constructor(
    private readonly session: Session,
    private readonly trace: Trace,
    /** What it was opened with. */
    readonly options: TraceOptions,
  ) {
    this.summary = trace.summary;
    this.tables = trace.tables;
    this.diagnostics = trace.diagnostics;
    this.folder = trace.folder;
    session.resources.add(this);
  }

  /** The whole result as an Arrow table. `parameters` are the values of `$name` placeholders. */
  query(sql: string, parameters?: Parameters): Promise<Table> {
    return this.database()
      .arrow(sql, parameters)
      .catch((error: unknown) => this.fail(error));
  }

  /** The result in Arrow batches of up to 2,048 rows, in bounded memory. */
  async *batches(sql: string, parameters?: Parameters): AsyncIterable<RecordBatch> {
    try {
      yield* arrowBatches(this.database(), sql, parameters);
    } catch (error) {
      await this.fail(error);
    }
  }

  /** The result as plain objects. An integer is a number, or a BigInt beyond 2^53. */
  rows<T = Row>(sql: string, parameters?: Parameters): Promise<T[]> {
    return this.database()
      .rows<T>(sql, parameters)
      .catch((error: unknown) => this.fail(error));
  }

  /** Runs `pccx analyze` on it. */
  analyze(options: AnalyzeOptions = {}): Promise<Analysis> {
    return this.session.value(analyzeCommand, { ...this.options, ...options });
  }

  async close(): Promise<void> {
    if (this.session.resources.delete(this)) await this.trace.close();
  }

  [inspect.custom](): string {
    return `OpenTrace ${inspect({ ...this.summary, tables: this.tables })}`;
  }

  private async fail(error: unknown): Promise<never> {
    const { explainMissingTable } = await import('../commands/sql/missing-table.js');
    throw await explainMissingTable(error, this.database(), {
      hasTrace: true,
      isRaw: isRaw(this.options),
    });
  }

  /** Cancelled with the work that asks now, and not with that which opened the trace. */
  private database(): Database {
    return this.trace.using(this.session.host.context()).database;
  }
}
