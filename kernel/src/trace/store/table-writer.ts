import { mkdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import type { StoredTable } from '../../../../schemas/store.js';
import type { TableDefinition } from '../../../../schemas/trace-tables.js';
import { sumOf } from '../../io/totals.js';
import type { Database } from '../database/database.js';
import type { BigIntColumn } from '../database/number-columns.js';
import { type ColumnOf, RowBuffer } from '../database/row-buffer.js';
import { copyToParquet, parquetScan, quoteName, SQL_TYPES } from '../database/sql.js';

const FILE_ROWS = 1 << 20;
/** Text is held several times over on its way to a file. */
const FILE_TEXT_BYTES = 14 << 20;
/** Labels bring their own dictionary. Trying one on times costs a third of the writing. */
const DICTIONARY_LIMIT = 1024;
/** The share of a full buffer, at its end, that shows how far back the next rows may reach. */
const LOOK_BACK = 1 / 128;

type Given<Table extends TableDefinition> = {
  [
    Name in keyof Table['columns'] as Table['columns'][Name] extends { computed: string }
      ? never
      : Name
  ]: ColumnOf<Table['columns'][Name]['type']>;
};

export type RowOf<Table extends TableDefinition> = {
  [Name in keyof Given<Table>]?: Given<Table>[Name] extends { set(value: infer T): void }
    ? T | null
    : never;
};

/** What the writers of one part share. */
export interface TableHost {
  readonly database: Database;
  readonly part: number;
  readonly folder: string;
  /** Rows in one file. Tests make it small. */
  readonly fileRows?: number;
}

interface WrittenFile {
  name: string;
  rows: number;
  bytes: number;
  /** The lowest and highest key. */
  first: bigint;
  last: bigint;
}

/** Splits files into neighbours whose keys are mixed up with each other's. */
function overlappingGroups(files: readonly WrittenFile[]): WrittenFile[][] {
  const groups: { files: WrittenFile[]; last: bigint }[] = [];
  for (const file of files) {
    let group = { files: [file], last: file.last };
    for (let top = groups.at(-1); top && top.last > file.first; top = groups.at(-1)) {
      groups.pop();
      group = {
        files: [...top.files, ...group.files],
        last: top.last > group.last ? top.last : group.last,
      };
    }
    groups.push(group);
  }
  return groups.map((group) => group.files);
}

/**
 * Writes one table of one part, in bounded memory. Rows may come in any order. Each full buffer is
 * sorted and compressed by the database while the next one fills. Rows that are nearly in order
 * cost nothing more; otherwise the files are merged at the end.
 */
export class TableWriter<Table extends TableDefinition = TableDefinition> {
  /** The fast way to add a row: `set` the columns that it has, then call `endRow`. */
  readonly columns: Given<Table>;
  /** Rows whose key was below that of the row before. */
  outOfOrder = 0;
  private readonly buffer: RowBuffer;
  private readonly key: BigIntColumn | undefined;
  private readonly folder: string;
  private files: WrittenFile[] = [];
  private writing: Promise<void> = Promise.resolve();
  private flushes = 0;
  private heldRows = 0;
  private lastKey: bigint | undefined;
  private finished: Promise<StoredTable> | undefined;

  constructor(
    readonly definition: Table,
    private readonly host: TableHost,
  ) {
    const given = Object.entries(definition.columns).filter(([, { computed }]) => !computed);
    this.buffer = new RowBuffer(Object.fromEntries(given.map(([name, { type }]) => [name, type])));
    this.columns = this.buffer.columns as Given<Table>;
    this.key = this.buffer.columns[definition.orderBy ?? ''] as BigIntColumn | undefined;
    this.folder = path.join(host.folder, definition.name);
  }

  endRow(): void {
    this.buffer.endRow();
  }

  /** The fastest way: `fill` gives the columns `count` rows at once, through their `setRun`. */
  addRun(count: number, fill: () => void): void {
    this.buffer.addRun(count, fill);
  }

  /** The plain way to add a row, a few times slower than `columns`. */
  add(row: RowOf<Table>): void {
    this.buffer.add(row);
  }

  get bytesWritten(): number {
    return sumOf(this.files, (file) => file.bytes);
  }

  /** Starts a file if the buffer is full, first waiting for the file before it. */
  async drain(): Promise<void> {
    const isFull =
      this.buffer.length >= (this.host.fileRows ?? FILE_ROWS) ||
      this.buffer.textSize >= FILE_TEXT_BYTES;
    if (isFull) await this.flush(true);
  }

  /** Counts the new rows that are out of order, and says whether the buffer needs sorting. */
  private checkOrder(key: BigIntColumn): boolean {
    const { length } = this.buffer;
    const before = this.outOfOrder;
    if (this.heldRows === length) return true;
    if (this.lastKey !== undefined && key.data[this.heldRows]! < this.lastKey) this.outOfOrder++;
    for (let row = this.heldRows + 1; row < length; row++) {
      if (key.isBelow(row, row - 1)) this.outOfOrder++;
    }
    this.lastKey = key.data[length - 1];
    return this.outOfOrder > before || this.heldRows > 0;
  }

  /** The rows that later ones are likely to fall among. They wait for the next file. */
  private rowsToHold(key: BigIntColumn): { rows: number[]; from: bigint } | undefined {
    const { length } = this.buffer;
    let lowest = length - 1;
    for (let row = Math.floor(length * (1 - LOOK_BACK)); row < length; row++) {
      if (key.isBelow(row, lowest)) lowest = row;
    }
    const rows: number[] = [];
    for (let row = 0; row < length && rows.length <= length / 4; row++) {
      if (!key.isBelow(row, lowest)) rows.push(row);
    }
    return rows.length > length / 4 ? undefined : { rows, from: key.data[lowest]! };
  }

  private selectList(present: ReadonlySet<string>): string {
    const columns = Object.entries(this.definition.columns).map(([name, { type, computed }]) => {
      const value = present.has(name) ? quoteName(name) : `NULL::${SQL_TYPES[type]}`;
      return `${computed ?? value} AS ${quoteName(name)}`;
    });
    return [`${this.host.part}::INTEGER AS part`, ...columns].join(', ');
  }

  private async flush(expectsMore: boolean): Promise<void> {
    const { buffer, key, definition } = this;
    const needsSort = key !== undefined && this.checkOrder(key);
    const held = key && expectsMore && this.outOfOrder > 0 ? this.rowsToHold(key) : undefined;
    const rows = buffer.length - (held?.rows.length ?? 0);
    const packed = buffer.pack();
    // Two tables take turns, so that one is loaded while the other is being written.
    const staging = `staged_${definition.name}_${this.flushes++ % 2}`;
    await this.host.database.loadPacked(staging, packed, buffer.length);
    await this.writing;

    const heldRows = held?.rows.map((row) => buffer.get(row)) ?? [];
    buffer.clear();
    for (const row of heldRows) buffer.add(row);
    this.heldRows = heldRows.length;

    const keyName = key ? quoteName(definition.orderBy ?? '') : '0';
    const from = `FROM ${staging} ${held ? `WHERE ${keyName} < ${held.from}` : ''}`;
    const select = this.selectList(new Set(packed.map(({ name }) => name)));
    this.writing = this.writeFile(
      `SELECT ${select} FROM (${from} ${needsSort ? `ORDER BY ${keyName}, rowid` : ''})`,
      `SELECT min(${keyName}) AS first, max(${keyName}) AS last ${from}`,
      rows,
    );
    // A failure is thrown by whoever waits for it next.
    this.writing.catch(() => undefined);
  }

  private async writeFile(query: string, rangeQuery: string, rows: number): Promise<void> {
    const { database } = this.host;
    const name = `${String(this.files.length).padStart(6, '0')}.parquet`;
    await mkdir(this.folder, { recursive: true });
    await database.run(copyToParquet(query, path.join(this.folder, name), DICTIONARY_LIMIT));
    const { first, last } =
      await database.row<Record<'first' | 'last', number | bigint>>(rangeQuery);
    const { size } = await stat(path.join(this.folder, name));
    this.files.push({ name, rows, bytes: size, first: BigInt(first), last: BigInt(last) });
  }

  /** Sorts a group of files into one, which takes the name of the first. */
  private async merge(group: readonly WrittenFile[]): Promise<WrittenFile> {
    const paths = group.map(({ name }) => path.join(this.folder, name));
    const merged = path.join(this.folder, 'merged');
    const order = `${quoteName(this.definition.orderBy ?? '')}, file_index, file_row_number`;
    await this.host.database.run(
      copyToParquet(`FROM ${parquetScan(paths)} ORDER BY ${order}`, merged),
    );
    const { size } = await stat(merged);
    await Promise.all(paths.map((file) => rm(file)));
    await rename(merged, paths[0]!);
    return { ...group[0]!, rows: sumOf(group, ({ rows }) => rows), bytes: size };
  }

  private async complete(): Promise<StoredTable> {
    const { database } = this.host;
    if (this.buffer.length > 0) await this.flush(false);
    await this.writing;
    // An empty table still has a file, which tells other tools its columns.
    if (this.files.length === 0) {
      const noRows = `SELECT ${this.selectList(new Set())} WHERE false`;
      await this.writeFile(noRows, 'SELECT 0 AS first, 0 AS last', 0);
    }
    for (const turn of [0, 1])
      await database.run(`DROP TABLE IF EXISTS staged_${this.definition.name}_${turn}`);
    const groups = overlappingGroups(this.files);
    this.files = [];
    for (const group of groups)
      this.files.push(group.length > 1 ? await this.merge(group) : group[0]!);
    return {
      rows: sumOf(this.files, ({ rows }) => rows),
      files: this.files.map(({ name, rows, bytes }) => ({ name, rows, bytes })),
    };
  }

  /** Writes what is left. No row may be added afterwards. */
  finish(): Promise<StoredTable> {
    return (this.finished ??= this.complete());
  }

  /** Finishes the table and gives a table expression over it, for deriving others. */
  async scan(): Promise<string> {
    const { files } = await this.finish();
    return parquetScan(files.map(({ name }) => path.join(this.folder, name)));
  }
}
