import { UsageError } from '../io/errors.js';
import { stringifyJson } from '../io/json.js';
import { didYouMean } from '../io/nearest.js';
import type { Batch } from './database/database.js';
import { quoteName, quoteText } from './database/sql.js';
import { npuTypeId } from './npu-events.js';
import { LAST_CYCLE } from './time.js';
import type { Trace } from './trace.js';
import { csvField, csvLine } from './writers/csv.js';

export interface RowFilter {
  /** By default the cycle-by-cycle table of a raw store, or else `events`, or else a job's table. */
  table?: string;
  /** In the trace's unit; `to` is not included. Text, since a time may pass 2^53. */
  from?: string;
  to?: string;
  core?: readonly number[];
  /** Event names, states, signals, buses or buffers, as the table has them. */
  event?: readonly string[];
  maxRows?: number;
}

export type RowFormat = 'csv' | 'jsonl' | 'arrow';

const DEFAULT_TABLES = [
  'core_cycles',
  'signal_changes',
  'events',
  'logs',
  'benchmark_sizes',
  'hlo_collectives',
  'operator_times',
];
const MAX_SUGGESTED = 100_000;
const NAME_COLUMNS = ['name', 'state', 'signal', 'bus', 'buffer'];

function parseTime(text: string, flag: string): bigint {
  const digits = text.replaceAll('_', '');
  if (/^\d+$/.test(digits) && BigInt(digits) <= LAST_CYCLE) return BigInt(digits);
  throw new UsageError(`${flag} needs a whole number from 0 up, not "${text}".`);
}

/** A long span passes the test of each end, even where nothing lies between them. */
function isEmptyRange({ from, to }: RowFilter): boolean {
  if (from === undefined || to === undefined) return false;
  const length = parseTime(to, '--to') - parseTime(from, '--from');
  if (length < 0n) throw new UsageError(`--from ${from} is after --to ${to}. Swap them.`);
  return length === 0n;
}

function chooseTable(trace: Trace, name: string | undefined): string {
  const { tables } = trace;
  const table = name ?? DEFAULT_TABLES.find((each) => trace.rowCount(each) > 0) ?? 'events';
  if (tables.includes(table)) return table;
  throw new UsageError(
    `This trace has no table "${table}".${didYouMean(table, tables) || ` It has ${tables.join(', ')}; --raw adds more.`}`,
  );
}

async function columnsOf({ database }: Trace, table: string): Promise<string[]> {
  const described = await database.rows<{ column_name: string }>(`DESCRIBE ${quoteName(table)}`);
  return described.map(({ column_name }) => column_name);
}

/** Says which of the names asked for the trace lacks. It scans a column, so it is for empty results. */
async function noteUnknownNames(
  trace: Trace,
  { table: given, event = [] }: RowFilter,
): Promise<void> {
  const table = chooseTable(trace, given);
  const columns = await columnsOf(trace, table);
  const column = NAME_COLUMNS.find((name) => columns.includes(name))!;
  const names =
    {
      signal: "SELECT unnest([path, split_part(path, '.', -1)]) FROM signals",
      state: "SELECT name FROM events UNION ALL SELECT 'IDLE'",
    }[column] ?? `SELECT ${column} FROM ${quoteName(table)}`;
  const known = await trace.database.rows<{ name: string }>(
    `SELECT DISTINCT name FROM (${names}) AS known(name) WHERE name IS NOT NULL ORDER BY name LIMIT ${MAX_SUGGESTED}`,
  );
  const all = known.map(({ name }) => name);
  for (const name of event) {
    if (
      all.length === MAX_SUGGESTED ||
      all.some((each) => each === name || (column === 'signal' && each.endsWith(`.${name}`)))
    )
      continue;
    trace.context.note(
      `--event ${name}: the table ${table} has no such ${column}.${didYouMean(name, all)}`,
    );
  }
}

function nameCondition(column: string, names: readonly string[]): string {
  const listed = `${column} IN (${names.map(quoteText).join(', ')})`;
  if (column === 'signal') {
    const matches = names.map((name) => `suffix('.' || path, ${quoteText(`.${name}`)})`);
    return `signal IN (SELECT signal FROM signals WHERE ${matches.join(' OR ')})`;
  }
  // A state names only one of the events that are active.
  const bits = names
    .map(npuTypeId)
    .reduce((mask, type) => (type > 0 ? mask | (1 << type) : mask), 0);
  return column === 'state' ? `(${listed} OR active & ${bits} > 0)` : listed;
}

/** The query for the rows that pass a filter. A span passes if any of it lies in the range. */
async function filterQuery(trace: Trace, filter: RowFilter): Promise<string> {
  const table = chooseTable(trace, filter.table);
  const columns = await columnsOf(trace, table);
  const column = (candidates: string[], flag: string): string => {
    const found = candidates.find((name) => columns.includes(name));
    if (found === undefined)
      throw new UsageError(
        `${flag} does not apply to the table ${table}. Leave it out, or give another --table.`,
      );
    return found;
  };
  const hasCycles = trace.unit === 'cycle';
  const times = ['start', ...(hasCycles ? ['cycle'] : []), 'time'];
  const conditions = [isEmptyRange(filter) ? 'false' : 'true'];
  if (filter.from !== undefined) {
    const time = column(times, '--from');
    const from = parseTime(filter.from, '--from');
    // The first test is the one that lets the database skip whole blocks of a file.
    conditions.push(
      time === 'start'
        ? `stop >= ${from} AND (stop > ${from} OR duration = 0)`
        : `${time} >= ${from}`,
    );
  }
  if (filter.to !== undefined)
    conditions.push(`${column(times, '--to')} < ${parseTime(filter.to, '--to')}`);
  if (filter.core?.length)
    conditions.push(`${column(['core'], '--core')} IN (${filter.core.join(', ')})`);
  if (filter.event?.length)
    conditions.push(nameCondition(column(NAME_COLUMNS, '--event'), filter.event));
  const limit = filter.maxRows === undefined ? '' : ` LIMIT ${filter.maxRows}`;
  return `FROM ${quoteName(table)} WHERE ${conditions.join(' AND ')}${limit}`;
}

/** Formats each value once where it repeats, as names and nulls mostly do. */
function textLines(batch: Batch, format: (value: unknown, column: number) => string): string[] {
  const lines = new Array<string>(batch.length).fill('');
  batch.values().forEach((values, column) => {
    let [previous, text]: [unknown, string] = [undefined, ''];
    for (let row = 0; row < values.length; row++) {
      if (values[row] !== previous) text = format((previous = values[row]), column);
      lines[row] += text;
    }
  });
  return lines;
}

async function* csvRows(batches: AsyncIterable<Batch>): AsyncGenerator<string> {
  let isFirst = true;
  for await (const batch of batches) {
    if (isFirst) yield csvLine(batch.columns);
    isFirst = false;
    const last = batch.columns.length - 1;
    yield textLines(
      batch,
      (value, column) => `${csvField(value)}${column === last ? '\n' : ','}`,
    ).join('');
  }
}

async function* jsonRows(batches: AsyncIterable<Batch>): AsyncGenerator<string> {
  for await (const batch of batches) {
    const keys = batch.columns.map(
      (name, column) => `${column === 0 ? '{' : ','}${JSON.stringify(name)}:`,
    );
    const member = (value: unknown, column: number): string => {
      if (typeof value === 'string' && batch.columns[column] === 'args')
        return keys[column] + value.replace(/[\r\n]+/g, ' ');
      return keys[column] + (typeof value === 'bigint' ? String(value) : stringifyJson(value));
    };
    if (batch.length > 0) yield `${textLines(batch, member).join('}\n')}}\n`;
  }
}

async function* arrowRows(batches: AsyncIterable<Batch>): AsyncGenerator<Uint8Array> {
  const { RecordBatchStreamWriter, Table, tableToIPC } = await import('apache-arrow');
  const endBytes = 8;
  let schemaBytes: number | undefined;
  let end: Uint8Array | undefined;
  // Each batch is encoded as a stream of its own, so that none waits in a queue for a slow reader.
  for await (const batch of batches) {
    const records = await batch.arrow();
    const stream = tableToIPC(new Table(records), 'stream');
    yield stream.subarray(schemaBytes ?? 0, -endBytes);
    schemaBytes ??=
      new RecordBatchStreamWriter().reset(undefined, records.schema).finish().toUint8Array(true)
        .length - endBytes;
    end = stream.subarray(-endBytes);
  }
  if (end) yield end;
}

/** Streams rows in their stored order, as fast as they are taken and in bounded memory. */
export async function* readRows(
  trace: Trace,
  filter: RowFilter,
  format: RowFormat,
): AsyncGenerator<string | Uint8Array> {
  let rows = 0;
  async function* counted(): AsyncGenerator<Batch> {
    for await (const batch of trace.database.batches(await filterQuery(trace, filter))) {
      rows += batch.length;
      yield batch;
    }
  }
  yield* { csv: csvRows, jsonl: jsonRows, arrow: arrowRows }[format](counted());
  if (rows === 0 && filter.event?.length) await noteUnknownNames(trace, filter);
}
