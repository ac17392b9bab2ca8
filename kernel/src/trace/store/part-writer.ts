import { mkdtemp, statfs } from 'node:fs/promises';
import path from 'node:path';
import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';
import type { PartFacts, PartManifest, StoredTable } from '../../../../schemas/store.js';
import { EVENTS, type TableDefinition } from '../../../../schemas/trace-tables.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { formatBytes } from '../../io/sizes.js';
import { sumOf } from '../../io/totals.js';
import type { Database } from '../database/database.js';
import { type TableHost, TableWriter } from './table-writer.js';

/** The most that a store may take, and what to tell a user whose trace needs more. */
export interface Allowance {
  bytes: number;
  refusal: string;
}

export type PartContent = PartFacts & Pick<PartManifest, 'extent' | 'tables' | 'diagnostics'>;

/** Receives what a reader finds in one file. */
export class PartWriter {
  /**
   * For deriving one table from another; see `TableWriter.scan`. Do not add rows while a stream from
   * it is open, since it can free nothing that it has written until the stream ends.
   */
  readonly database: Database;
  private readonly writers = new Map<string, TableWriter>();
  private readonly diagnostics: Diagnostic[] = [];
  private facts: PartFacts = {
    unit: null,
    timeBase: '0',
    statedLength: null,
    rank: null,
    labels: {},
    npu: null,
    attributes: {},
  };

  constructor(
    private readonly host: TableHost,
    private readonly sourceName: string,
    readonly context: Context,
    private readonly allowance?: Allowance,
  ) {
    this.database = host.database;
  }

  /** The writer of a table, which the part has from this call on, even with no rows. */
  table<Table extends TableDefinition>(definition: Table): TableWriter<Table> {
    const writer =
      this.writers.get(definition.name) ?? new TableWriter<TableDefinition>(definition, this.host);
    this.writers.set(definition.name, writer);
    return writer as unknown as TableWriter<Table>;
  }

  /** May be called at any time, since some formats put their header last. */
  describe(facts: Partial<PartFacts>): void {
    this.facts = { ...this.facts, ...facts };
  }

  /** Kept in the manifest and repeated whenever the trace is opened. Report counts, not each case. */
  report(severity: Severity, code: string, message: string, line: number | null = null): void {
    this.diagnostics.push({ severity, code, file: this.sourceName, line, message });
  }

  /** A new folder for a reader's temporary files, on the store's disk. It goes when the build ends. */
  scratchFolder(): Promise<string> {
    return mkdtemp(path.join(this.host.folder, 'scratch-'));
  }

  get bytesWritten(): number {
    return sumOf(this.writers.values(), (writer) => writer.bytesWritten);
  }

  /** Refuses the trace if `bytes` more would not be allowed. */
  checkAllowance(bytes: number): void {
    if (this.allowance && this.bytesWritten + bytes > this.allowance.bytes) {
      throw new UserError(this.allowance.refusal);
    }
  }

  /** Tells the user what is about to be written, and refuses it if it has no room. */
  async expect(what: string, bytes: number): Promise<void> {
    this.context.note(`${this.sourceName}: ${what}, about ${formatBytes(bytes)} on disk.`, {
      isTransient: true,
    });
    this.checkAllowance(bytes);
    const { bavail, bsize } = await statfs(this.host.folder);
    if (bytes <= bavail * bsize) return;
    throw new UserError(
      `${this.sourceName}: the disk has only ${formatBytes(bavail * bsize)} free. Free some space, or give "pccx trace convert -o" a folder on a larger one.`,
    );
  }

  /** Writes out full tables. A reader that makes rows without reading must call it now and then. */
  async drain(): Promise<void> {
    this.context.signal.throwIfAborted();
    for (const writer of this.writers.values()) await writer.drain();
    this.checkAllowance(0);
  }

  private async extent(): Promise<PartManifest['extent']> {
    const events = this.writers.get(EVENTS.name);
    if (!events || (await events.finish()).rows === 0) return null;
    return this.database.row(
      `SELECT min(start)::VARCHAR AS start, max(stop)::VARCHAR AS stop FROM ${await events.scan()}`,
    );
  }

  async finish(): Promise<PartContent> {
    const tables: Record<string, StoredTable> = {};
    for (const [name, writer] of this.writers) tables[name] = await writer.finish();
    this.checkAllowance(0);
    return { ...this.facts, extent: await this.extent(), tables, diagnostics: this.diagnostics };
  }
}
