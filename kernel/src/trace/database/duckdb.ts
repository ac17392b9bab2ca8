import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import {
  BIGINT,
  type DuckDBConnection,
  DuckDBInstance,
  type DuckDBPreparedStatement,
  type DuckDBResult,
  ResultReturnType,
} from '@duckdb/node-api';
import type { RecordBatch, Table } from 'apache-arrow';
import type { ColumnType } from '../../../../schemas/trace-tables.js';
import type { Context } from '../../io/context.js';
import { errorMessage } from '../../io/errors.js';
import { appendPacked, packedTableSql } from './bulk-load.js';
import {
  type Batch,
  type Database,
  type PackedColumn,
  type Parameters,
  QueryError,
  type Row,
} from './database.js';
import { RowBuffer } from './row-buffer.js';
import { quoteName, quoteText, SQL_TYPES } from './sql.js';
import { ChunkBatch } from './values.js';

const MAX_THREADS = 8;
const MIB_PER_THREAD = 300;
/** An interrupt that arrives between two steps of a query is lost, so it is repeated. */
const INTERRUPT_EVERY_MS = 20;

export interface DatabaseOptions {
  /** Work that outgrows memory goes to a hidden folder made in this one. */
  spillIn?: string;
  threads?: number;
  memoryMib?: number;
}

interface Engine {
  instance: DuckDBInstance;
  spillFolder: string;
  closing: AbortController;
  sessions: Set<Session>;
  /** Connections being opened. The instance must not be closed under them. */
  connecting: Set<Promise<unknown>>;
}

function queryError(error: unknown, sql: string): QueryError {
  const message = errorMessage(error)
    .replace(/^Failed to (extract statements|bind value): /, '')
    .replace(/^Error in native callback$/, 'There is no SQL statement. Give a query.')
    .trim();
  const advice = /No space left|quota exceeded/.test(message)
    ? '\nThe disk is full. Free some space, or choose another path.'
    : message.startsWith('Out of Memory')
      ? '\nSet PCCX_MEMORY_LIMIT (such as 4GiB) to give the database more.'
      : '';
  const cause = advice ? message.split('\n')[0] : message;
  return new QueryError(`${cause}${advice}`, sql, { cause: error });
}

function bind(statement: DuckDBPreparedStatement, parameters: Parameters): void {
  for (let index = 1; index <= statement.parameterCount; index++) {
    const value = parameters[statement.parameterName(index)];
    if (value === undefined) continue;
    const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (isInteger) statement.bindValue(index, BigInt(value as number | bigint), BIGINT);
    else if (typeof value === 'number') statement.bindDouble(index, value);
    else statement.bind({ [statement.parameterName(index)]: value });
  }
}

/** One call's connection. */
class Session {
  private step: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: DuckDBConnection,
    private readonly signals: readonly AbortSignal[],
    private readonly sql: string,
  ) {}

  private throwIfAborted(): void {
    for (const signal of this.signals) signal.throwIfAborted();
  }

  /** Runs one native step, which the signals interrupt. */
  async perform<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    this.throwIfAborted();
    const watch = setInterval(() => {
      if (this.signals.some(({ aborted }) => aborted)) this.connection.interrupt();
    }, INTERRUPT_EVERY_MS);
    try {
      const step = work(this.connection);
      this.step = step;
      const result = await step;
      this.throwIfAborted();
      return result;
    } catch (error) {
      this.throwIfAborted();
      throw queryError(error, this.sql);
    } finally {
      clearInterval(watch);
    }
  }

  execute(parameters: Parameters, mode: 'run' | 'stream', sql = this.sql): Promise<DuckDBResult> {
    return this.perform(async (connection) => {
      const statements = await connection.extractStatements(sql);
      for (let index = 0; ; index++) {
        const statement = await statements.prepare(index);
        try {
          bind(statement, parameters);
          if (index === statements.count - 1) return await statement[mode]();
          await statement.run();
        } finally {
          statement.destroySync();
        }
      }
    });
  }

  /** The bindings hide why a stream failed, so the query is run again, without its rows, to learn it. */
  async explainFailure(parameters: Parameters): Promise<never> {
    const statements = await this.perform((connection) => connection.extractStatements(this.sql));
    if (statements.count === 1)
      await this.execute(parameters, 'run', `EXPLAIN ANALYZE ${this.sql}`);
    throw new QueryError(
      'The query failed after its first rows. Run its statements one by one to see why.',
      this.sql,
    );
  }

  async end(): Promise<void> {
    await this.step.catch(() => undefined);
    this.connection.closeSync();
  }
}

class DuckDatabase implements Database {
  constructor(
    private readonly engine: Engine,
    private readonly signal: AbortSignal,
  ) {}

  private async begin(sql: string): Promise<Session> {
    const { instance, closing, sessions, connecting } = this.engine;
    closing.signal.throwIfAborted();
    const opening = instance.connect().then((connection) => {
      const session = new Session(connection, [this.signal, closing.signal], sql);
      sessions.add(session);
      return session;
    });
    connecting.add(opening);
    return opening.finally(() => connecting.delete(opening));
  }

  private async end(session: Session): Promise<void> {
    await session.end();
    this.engine.sessions.delete(session);
  }

  private async *read(
    sql: string,
    parameters: Parameters,
    mode: 'run' | 'stream',
  ): AsyncGenerator<Batch> {
    const session = await this.begin(sql);
    try {
      const result = await session.execute(parameters, mode);
      const columns = result.deduplicatedColumnNames();
      const types = result.columnTypes();
      for (let isFirst = true; ; isFirst = false) {
        const chunk = await session.perform(() => result.fetchChunk());
        if (chunk && chunk.rowCount > 0) yield new ChunkBatch(columns, types, chunk);
        else {
          // A stream that fails midway ends like a complete one, apart from this.
          if (result.returnType === ResultReturnType.INVALID)
            await session.explainFailure(parameters);
          if (isFirst) yield new ChunkBatch(columns, types, null);
          return;
        }
      }
    } finally {
      await this.end(session);
    }
  }

  async run(sql: string, parameters: Parameters = {}): Promise<void> {
    const session = await this.begin(sql);
    await session.execute(parameters, 'run').finally(() => this.end(session));
  }

  batches(sql: string, parameters: Parameters = {}): AsyncIterable<Batch> {
    return this.read(sql, parameters, 'stream');
  }

  async rows<T = Row>(sql: string, parameters: Parameters = {}): Promise<T[]> {
    const rows: T[] = [];
    for await (const batch of this.read(sql, parameters, 'run')) rows.push(...batch.rows<T>());
    return rows;
  }

  async row<T = Row>(sql: string, parameters?: Parameters): Promise<T> {
    const [row] = await this.rows<T>(sql, parameters);
    if (row === undefined) throw new QueryError('The query gave no row.', sql);
    return row;
  }

  async arrow(sql: string, parameters: Parameters = {}): Promise<Table> {
    const { Table } = await import('apache-arrow');
    const batches: RecordBatch[] = [];
    for await (const batch of this.read(sql, parameters, 'run')) {
      batches.push(
        await batch.arrow().catch((error: unknown) => Promise.reject(queryError(error, sql))),
      );
    }
    return new Table(batches);
  }

  async load(
    table: string,
    columns: Readonly<Record<string, ColumnType>>,
    rows: Iterable<Readonly<Record<string, unknown>>>,
  ): Promise<void> {
    const buffer = new RowBuffer(columns);
    for (const row of rows) buffer.add(row);
    const packed = buffer.pack();
    const definitions = Object.entries(columns).map(
      ([name, type]) => `${quoteName(name)} ${SQL_TYPES[type]}`,
    );
    await this.run(`CREATE OR REPLACE TABLE ${quoteName(table)} (${definitions.join(', ')})`);
    if (packed.length === 0) return;
    const staging = `load_${randomUUID()}`;
    await this.loadPacked(staging, packed, buffer.length);
    await this.run(`INSERT INTO ${quoteName(table)} BY NAME FROM ${quoteName(staging)};
      DROP TABLE ${quoteName(staging)}`);
  }

  async loadPacked(table: string, columns: readonly PackedColumn[], length: number): Promise<void> {
    const session = await this.begin(packedTableSql(table, columns));
    try {
      await session.execute({}, 'run');
      await session.perform(async (connection) => {
        const appender = await connection.createAppender(table);
        try {
          appendPacked(appender, columns, length);
        } finally {
          appender.closeSync();
        }
      });
    } finally {
      await this.end(session);
    }
  }

  confine(folders: readonly string[]): Promise<void> {
    const allowed = [...folders, this.engine.spillFolder].map(quoteText).join(', ');
    return this.run(`SET allowed_directories = [${allowed}];
      SET enable_external_access = false; SET lock_configuration = true`);
  }

  withSignal(signal: AbortSignal): Database {
    return new DuckDatabase(this.engine, signal);
  }

  async close(): Promise<void> {
    const { closing, sessions, connecting, instance, spillFolder } = this.engine;
    closing.abort(new QueryError('The database has been closed. Open the trace again.', ''));
    await Promise.allSettled(connecting);
    await Promise.all([...sessions].map((session) => session.end()));
    instance.closeSync();
    await rm(spillFolder, { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Opens an empty database whose calls `context.signal` cancels. It never downloads an extension. */
export async function openDatabase(
  context: Context,
  options: DatabaseOptions = {},
): Promise<Database> {
  const threads = options.threads ?? Math.min(availableParallelism(), MAX_THREADS);
  const memoryMib = options.memoryMib ?? Math.max(2, threads) * MIB_PER_THREAD;
  const spillFolder = path.join(options.spillIn ?? tmpdir(), `.pccx-spill-${randomUUID()}`);
  const memoryLimit = process.env.PCCX_MEMORY_LIMIT || `${memoryMib}MiB`;
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    threads: String(threads),
    memory_limit: memoryLimit,
    temp_directory: spillFolder,
  }).catch((error: unknown) => {
    const message = `Cannot start the database with PCCX_MEMORY_LIMIT=${memoryLimit}`;
    throw new QueryError(`${message}: ${errorMessage(error)}. Give a size such as 4GiB.`, '');
  });
  const engine = {
    instance,
    spillFolder,
    closing: new AbortController(),
    sessions: new Set<Session>(),
    connecting: new Set<Promise<unknown>>(),
  };
  const database = new DuckDatabase(engine, context.signal);
  await database.run(`SET GLOBAL file_search_path = ${quoteText(context.cwd)}`);
  return database;
}
