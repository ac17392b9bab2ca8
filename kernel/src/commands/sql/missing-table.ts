// For a table that is not there, DuckDB suggests one of its own catalogue, such as pg_views.
import * as edgeTables from '../../../../schemas/edge-tables.js';
import * as jobTables from '../../../../schemas/job-tables.js';
import * as traceTables from '../../../../schemas/trace-tables.js';
import { didYouMean } from '../../io/nearest.js';
import { type Database, QueryError } from '../../trace/database/database.js';
import { DESIGN_TABLES } from './design-tables.js';

/** What a query was given to read. */
export interface Sources {
  hasTrace: boolean;
  isRaw: boolean;
  /** Left out where a query can be given no design. */
  hasDesign?: () => Promise<boolean>;
}

const MISSING_TABLE = /^Catalog Error: Table with name (.+) does not exist!(?:\nDid you mean .*)?/;
const UNREADABLE_FILE = /^Binder Error: No extension found that is capable of reading the file/;

const STORE_TABLES = [traceTables, jobTables, edgeTables]
  .flatMap((module): unknown[] => Object.values(module))
  .filter((value): value is traceTables.TableDefinition => 'columns' in Object(value));
const TRACE_NAMES = [...STORE_TABLES.map(({ name }) => name), 'parts'];
const DESIGN_NAMES = Object.keys(DESIGN_TABLES);
const RAW_NAMES: readonly string[] = [
  traceTables.CORE_CYCLES.name,
  traceTables.SIGNAL_CHANGES.name,
  traceTables.BUS_TRANSACTIONS.name,
];

/** The option that would bring a table of pccx, if one is lacking. */
function lackingOption(name: string, { hasTrace, isRaw, hasDesign }: Sources): string | undefined {
  if (hasDesign && DESIGN_NAMES.includes(name))
    return 'It is a table of a design: give --design PATH, or list the sources in pccx.toml.';
  const forRaw = RAW_NAMES.includes(name) && !isRaw ? '--raw' : '';
  const more = name === traceTables.BUFFER_STATES.name ? '--buffer SIGNAL' : forRaw;
  if (hasTrace) return more ? `Add ${more}, if the trace has such data.` : undefined;
  if (!TRACE_NAMES.includes(name)) return undefined;
  return `It is a table of a trace: give --trace TRACE${more && ` and ${more}`}.`;
}

async function advice(name: string, database: Database, sources: Sources): Promise<string> {
  const lacking = lackingOption(name, sources);
  if (lacking) return ` ${lacking}`;
  const loaded = await database.rows<{ name: string }>('SHOW TABLES');
  const ofDesign = (await sources.hasDesign?.()) ? DESIGN_NAMES : [];
  const present = [...new Set([...loaded.map((table) => table.name), ...ofDesign])];
  const list =
    present.length > 0
      ? ` The tables are ${present.join(', ')}.`
      : " Give --trace TRACE or --design PATH, or name a file: FROM 'loads.csv'.";
  if (TRACE_NAMES.includes(name)) return ` This trace has no such data.${list}`;
  const absent = [...TRACE_NAMES, ...(sources.hasDesign ? DESIGN_NAMES : [])];
  return didYouMean(name, present) || `${didYouMean(name, absent)}${list}`;
}

/** Any other error is given back as it is. */
export async function explainMissingTable(
  error: unknown,
  database: Database,
  sources: Sources,
): Promise<unknown> {
  if (!(error instanceof QueryError)) return error;
  const reworded = (message: string): QueryError =>
    new QueryError(message, error.sql, { cause: error });
  if (UNREADABLE_FILE.test(error.message))
    return reworded(
      `${error.message}\nFor a trace, give --trace TRACE and query the table events.`,
    );
  const [matched, name] = MISSING_TABLE.exec(error.message) ?? [];
  if (matched === undefined || name === undefined) return error;
  const fix = await advice(name.toLowerCase(), database, sources);
  return reworded(`There is no table "${name}".${fix}${error.message.slice(matched.length)}`);
}
