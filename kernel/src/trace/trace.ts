import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { TraceSummary } from '../../../schemas/finding.js';
import type { PartManifest, TimeUnit } from '../../../schemas/store.js';
import { EVENTS } from '../../../schemas/trace-tables.js';
import { produceAtomically } from '../io/atomic.js';
import { contentHash } from '../io/cache.js';
import type { Context } from '../io/context.js';
import { sumOf } from '../io/totals.js';
import type { Database } from './database/database.js';
import { copyToParquet, parquetScan, quoteName, SQL_TYPES } from './database/sql.js';
import { DERIVED_FOLDER, type Store, tableFiles } from './store/layout.js';

export interface TraceState {
  store: Store;
  paths: readonly string[];
  diagnostics: readonly Diagnostic[];
  /** Where derived tables go: the store, unless it is read-only. */
  writableFolder: string;
  onClose?: () => Promise<void>;
}

function tableNames(parts: readonly PartManifest[]): string[] {
  return [...new Set([EVENTS.name, ...parts.flatMap(({ tables }) => Object.keys(tables))])];
}

function earliestOf(times: readonly string[]): bigint | null {
  return times.length === 0 ? null : times.map(BigInt).reduce((a, b) => (a < b ? a : b));
}

function viewQuery({ folder, parts }: Store, table: string): string {
  const files = parts.flatMap((part) => tableFiles(folder, part, table));
  const noEvents = Object.entries(EVENTS.columns).map(
    ([name, { type }]) => `NULL::${SQL_TYPES[type]} AS ${name}`,
  );
  const rows =
    files.length > 0
      ? parquetScan(files)
      : `(SELECT 0 AS part, ${noEvents.join(', ')} WHERE false)`;
  if (table !== EVENTS.name) return `FROM ${rows}`;
  // A file may name its rank last, so the rank is in the manifest and not in each row.
  const ranks = parts.map(({ rank }) => rank ?? 'NULL').join(', ');
  return `SELECT *, ([${ranks}]::INTEGER[])[part + 1] AS rank FROM ${rows}`;
}

/** Makes each table of a store a view, and the parts' manifests the table `parts`. */
export async function attachStore(database: Database, store: Store): Promise<void> {
  const views = tableNames(store.parts).map(
    (table) => `CREATE VIEW ${quoteName(table)} AS ${viewQuery(store, table)}`,
  );
  await database.run(['SET GLOBAL parquet_metadata_cache = true', ...views].join(';'));
  await database.load(
    'parts',
    {
      part: 'integer',
      source: 'text',
      format: 'text',
      rank: 'integer',
      unit: 'text',
      time_base: 'bigint',
      events: 'bigint',
      labels: 'text',
    },
    store.parts.map((part) => ({
      ...part,
      time_base: BigInt(part.timeBase),
      events: part.tables.events?.rows ?? 0,
      labels: JSON.stringify(part.labels),
    })),
  );
}

/** An open store. Its tables are views in `database`; nothing is loaded. Close it when done. */
export class Trace {
  private earliestBase: bigint | null | undefined;

  constructor(
    private readonly state: TraceState,
    readonly database: Database,
    readonly context: Context,
  ) {}

  /** The same trace, with work that reports to another context and is cancelled by it. */
  using(context: Context): Trace {
    return new Trace(this.state, this.database.withSignal(context.signal), context);
  }

  /** Absolute. Polars, pandas and DuckDB can read `folder/events/**\/*.parquet`. */
  get folder(): string {
    return this.state.store.folder;
  }

  get parts(): readonly PartManifest[] {
    return this.state.store.parts;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.state.diagnostics;
  }

  get unit(): TimeUnit | null {
    return (this.parts.find(({ extent }) => extent !== null) ?? this.parts[0])?.unit ?? null;
  }

  /** The stored tables. `events` is always among them, if only empty. */
  get tables(): string[] {
    return tableNames(this.parts);
  }

  /** The first start and the last stop of any part, each in its own time base. */
  get extent(): { start: bigint; stop: bigint } | null {
    const extents = this.parts.flatMap(({ extent }) => extent ?? []);
    if (extents.length === 0) return null;
    return {
      start: earliestOf(extents.map(({ start }) => start))!,
      stop: extents.map(({ stop }) => BigInt(stop)).reduce((a, b) => (a > b ? a : b)),
    };
  }

  /** How long the longest part ran: what its source states, or else the last stop. */
  get length(): bigint {
    return this.parts
      .map(({ statedLength, extent }) => BigInt(statedLength ?? extent?.stop ?? 0))
      .reduce((a, b) => (a > b ? a : b), 0n);
  }

  /** The length with all parts on one clock, which is more where ranks start at different times. */
  get sharedLength(): bigint {
    return this.parts
      .map((part) => {
        const { statedLength, extent } = part;
        return extent ? this.offsetOf(part) + BigInt(statedLength ?? extent.stop) : 0n;
      })
      .reduce((a, b) => (a > b ? a : b), this.length);
  }

  get summary(): TraceSummary {
    return {
      paths: [...this.state.paths],
      format: [...new Set(this.parts.map(({ format }) => format))].join('+'),
      events: this.rowCount(EVENTS.name),
      parts: this.parts.length,
      unit: this.unit,
    };
  }

  /** What to add to a part's times to count from the earliest time base of any part with events. */
  offsetOf(part: PartManifest): bigint {
    const own = BigInt(part.timeBase);
    if (this.earliestBase === undefined)
      this.earliestBase = earliestOf(
        this.parts.filter(({ extent }) => extent).map(({ timeBase }) => timeBase),
      );
    return this.earliestBase === null || own < this.earliestBase ? 0n : own - this.earliestBase;
  }

  rowCount(table: string): number {
    return sumOf(this.parts, ({ tables }) => tables[table]?.rows ?? 0);
  }

  /** The Parquet files of a table, of one part or of all. */
  files(table: string, part?: PartManifest): string[] {
    return (part ? [part] : this.parts).flatMap((each) => tableFiles(this.folder, each, table));
  }

  /** A path for something computed from one part. It goes away with the part. */
  derivedPath(part: PartManifest, name: string): string {
    return path.join(this.state.writableFolder, DERIVED_FOLDER, part.id, name);
  }

  /**
   * A table computed for each part on first use and then kept on disk; gives a table expression
   * over all of them. `query` gets a table expression for that part's events. Two processes may
   * compute one at once: both write the same rows, atomically.
   */
  async derived(
    name: string,
    query: (events: string, part: PartManifest) => string,
  ): Promise<string> {
    const files: string[] = [];
    for (const part of this.parts.filter(({ tables }) => tables.events)) {
      const file = this.derivedPath(
        part,
        `${name}-${contentHash(query('', part)).slice(0, 8)}.parquet`,
      );
      const sql = query(parquetScan(this.files(EVENTS.name, part)), part);
      if (!existsSync(file))
        await produceAtomically(file, (temporary) =>
          this.database.run(copyToParquet(sql, temporary)),
        );
      files.push(file);
    }
    return parquetScan(files);
  }

  async close(): Promise<void> {
    await this.database.close();
    await this.state.onClose?.();
  }
}
