import type { AnalysisConfig } from '../../../schemas/config/analysis.js';
import type { Severity } from '../../../schemas/diagnostic.js';
import type { Assumption, Basis, Chart, DataRow, Finding } from '../../../schemas/finding.js';
import type { Hardware } from '../../../schemas/hardware.js';
import type { Parameters } from '../trace/database/database.js';
import type { Trace } from '../trace/trace.js';

/** The first rows of a longer table. */
export interface CappedTable {
  rows: DataRow[];
  totalRows: number;
}

/** What an analyzer works with. */
export interface AnalysisInput {
  readonly trace: Trace;
  /** The NPU model. */
  readonly hardware: Hardware;
  /** `[analysis]` of `pccx.toml`, with `--set` applied. */
  readonly config: AnalysisConfig;
  /** Tables are cut to this many rows. */
  readonly maxRows: number;
  /** Runs a query for a table of the finding, keeping only the rows that will be shown. */
  table(sql: string, parameters?: Parameters): Promise<CappedTable>;
  /** Runs `scan` once in an analysis, however many analyzers ask. The function is the key. */
  shared<T>(scan: (input: AnalysisInput) => Promise<T>): Promise<T>;
}

/** What an analyzer found. Metric and column names are snake_case. */
export interface Outcome {
  summary: string;
  /** `info` when absent. A projection stays `info` while any assumption is a default. */
  severity?: Severity;
  /** False when the data is lacking; see `unavailable`. */
  available?: boolean;
  metrics?: Partial<DataRow>;
  tables?: Record<string, DataRow[] | CappedTable>;
  charts?: Chart[];
  assumptions?: Assumption[];
  range?: Finding['range'];
}

/** Which way an improvement goes. */
export type Better = 'lower' | 'higher';

/** What `pccx compare` sets side by side. */
export interface Comparable {
  /** These decide whether a candidate has regressed. */
  metrics?: Record<string, Better>;
  /** Rows of the two runs are paired on `keys`. They are shown, and decide nothing. */
  tables?: Record<string, { keys: string[]; columns: Record<string, Better> }>;
}

export interface Analyzer {
  /** snake_case. */
  readonly id: string;
  readonly title: string;
  /** One sentence, without a full stop. */
  readonly description: string;
  readonly basis: Basis;
  /** What a trace must hold for `appliesTo`, such as `events of NPU cores`. */
  readonly needs?: string;
  /** Decided from the manifests alone. Without it, the analyzer runs on every trace. */
  appliesTo?(trace: Trace): boolean;
  run(input: AnalysisInput): Promise<Outcome>;
  readonly compare?: Comparable;
}

export function applies(analyzer: Analyzer, trace: Trace): boolean {
  return analyzer.appliesTo?.(trace) ?? true;
}

/** The outcome of an analyzer that lacks something. */
export function unavailable(what: string): Outcome {
  return { available: false, summary: `Not available: ${what}.` };
}

/** Lays the user's settings over defaults, and lists each value with where it came from. */
export function assume<Values extends Record<string, number>>(
  analyzer: string,
  defaults: Values,
  given: Partial<Values> = {},
): [values: Values, assumptions: Assumption[]] {
  const values = { ...defaults, ...given };
  const assumptions = Object.entries(values).map(([key, value]): Assumption => {
    return {
      name: `${analyzer}.${key}`,
      value,
      source: key in given ? 'user' : 'default',
    };
  });
  return [values, assumptions];
}

/** Leaves `columns` out of every table. */
export function withoutColumns(outcome: Outcome, columns: readonly string[]): Outcome {
  const trim = (rows: DataRow[]): DataRow[] =>
    rows.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([key]) => !columns.includes(key))),
    );
  const tables = Object.entries(outcome.tables ?? {}).map(([name, table]) => [
    name,
    Array.isArray(table) ? trim(table) : { ...table, rows: trim(table.rows) },
  ]);
  return { ...outcome, tables: Object.fromEntries(tables) as Outcome['tables'] };
}
