import { AsyncDuckDB, type AsyncDuckDBConnection, VoidLogger } from '@duckdb/duckdb-wasm';
import {
  Bool,
  DataType,
  Float64,
  Int64,
  Table,
  tableToIPC,
  Utf8,
  type Vector,
  vectorFromArray,
} from 'apache-arrow';
import type { Cell } from '../../../schemas/view.js';
import type { Host } from '../host.js';
import { provideScript, type Rows } from './load.js';

const SETTINGS = `SET autoinstall_known_extensions = false; SET autoload_known_extensions = false;
  SET enable_external_access = false; SET lock_configuration = true`;

async function engineUrl(host: Host): Promise<string> {
  const { ok, body } = await fetch(host.assetUrl('pccx-sql-engine.bin'));
  if (!ok || !body) throw new Error('Cannot load pccx-sql-engine.bin, which SQL needs.');
  const headers = { 'Content-Type': 'application/wasm' };
  const unpacked = new Response(body.pipeThrough(new DecompressionStream('gzip')), { headers });
  return URL.createObjectURL(await unpacked.blob());
}

async function connect(host: Host): Promise<AsyncDuckDBConnection> {
  const engine = await engineUrl(host);
  const worker = new Worker(host.assetUrl('pccx-sql-worker.js'));
  const database = new AsyncDuckDB(new VoidLogger(), worker);
  await new Promise((resolve, reject) => {
    worker.onerror = () => reject(new Error('Cannot start pccx-sql-worker.js, which SQL needs.'));
    database.instantiate(engine).then(resolve, reject);
  });
  URL.revokeObjectURL(engine);
  const connection = await database.connect();
  await connection.query(SETTINGS);
  return connection;
}

function toVector(cells: Cell[]): Vector {
  const known = cells.filter((cell) => cell !== null);
  const convert = <T>(change: (cell: NonNullable<Cell>) => T): (T | null)[] =>
    cells.map((cell) => (cell === null ? null : change(cell)));
  if (known.every(Number.isSafeInteger)) return vectorFromArray(convert(BigInt), new Int64());
  if (known.every((cell) => typeof cell === 'number')) return vectorFromArray(cells, new Float64());
  if (known.every((cell) => typeof cell === 'boolean')) return vectorFromArray(cells, new Bool());
  return vectorFromArray(convert(String), new Utf8());
}

/** A result may repeat a column's name, but a table cannot. */
function toArrow({ columns, rows }: Rows): Table {
  const vectors = columns.map((name, column): [string, Vector] => [
    columns.indexOf(name) === column ? name : `${name}_${column}`,
    toVector(rows.map((row) => row[column] ?? null)),
  ]);
  return new Table(Object.fromEntries(vectors));
}

function toCell(value: unknown, type: DataType): Cell {
  if (value === null || value === undefined) return null;
  if (DataType.isDate(type) || DataType.isTimestamp(type))
    return new Date(Number(value)).toISOString();
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  const text = (value as { toString(): string }).toString();
  if (DataType.isDecimal(type) && type.scale > 0) return Number(text) / 10 ** type.scale;
  const isInteger = typeof value === 'bigint' || DataType.isDecimal(type);
  return isInteger && Number.isSafeInteger(Number(text)) ? Number(text) : text;
}

let connection: AsyncDuckDBConnection | undefined;
/** Every table on the page is `result` in its turn, so queries run one after another. */
let lastQuery: Promise<unknown> = Promise.resolve();

provideScript('pccx-sql.js', {
  query(sql, table, limit, host) {
    const query = lastQuery.then(async () => {
      connection ??= await connect(host);
      await connection.query('DROP TABLE IF EXISTS result');
      await connection.insertArrowFromIPCStream(tableToIPC(toArrow(table)), { name: 'result' });
      const answer = await connection.query(sql);
      const { fields } = answer.schema;
      const vectors = fields.map((_, column) => answer.getChildAt(column)!);
      const rows = Array.from({ length: Math.min(limit, answer.numRows) }, (_, row) =>
        vectors.map((vector) => toCell(vector.get(row), vector.type as DataType)),
      );
      return { columns: fields.map(({ name }) => name), rows, totalRows: answer.numRows };
    });
    lastQuery = query.catch(() => undefined);
    return query;
  },
});
