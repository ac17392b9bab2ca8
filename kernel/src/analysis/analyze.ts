import type { AnalysisConfig } from '../../../schemas/config/analysis.js';
import { Severity } from '../../../schemas/diagnostic.js';
import {
  type Analysis,
  ANALYSIS_SCHEMA_VERSION,
  type DataRow,
  Finding,
} from '../../../schemas/finding.js';
import type { Hardware } from '../../../schemas/hardware.js';
import type { Context } from '../io/context.js';
import { asUserError, errorMessage, UserError } from '../io/errors.js';
import { ellipsize } from '../io/words.js';
import type { Trace } from '../trace/trace.js';
import {
  type AnalysisInput,
  type Analyzer,
  applies,
  type Outcome,
  unavailable,
} from './analyzer.js';
import { resolveHardware } from './hardware.js';
import { allAnalyzers, builtInAnalyzers, loadAnalyzers, selectAnalyzers } from './registry.js';
import { loadSettings } from './settings.js';

export const DEFAULT_MAX_ROWS = 200;
const MAX_SUMMARY_LENGTH = 500;

export interface AnalyzeOptions {
  /** Ids of the analyzers to run; by default all that apply. */
  only?: readonly string[];
  /** `reference`, `kv260` or a TOML file. */
  hardware?: string;
  /** Settings as `ANALYZER.KEY=VALUE`. */
  set?: readonly string[];
  /** JavaScript modules with analyzers of the user's own. */
  analyzer?: readonly string[];
  maxRows?: number;
}

export function maxRowsOf(options: AnalyzeOptions, config: AnalysisConfig): number {
  return options.maxRows ?? config.max_rows ?? DEFAULT_MAX_ROWS;
}

function createInput(
  trace: Trace,
  hardware: Hardware,
  config: AnalysisConfig,
  maxRows: number,
): AnalysisInput {
  const scans = new Map<unknown, Promise<unknown>>();
  const input: AnalysisInput = {
    trace,
    hardware,
    config,
    maxRows,
    async table(sql, parameters) {
      const rows = await trace.database.rows<DataRow>(
        `FROM (${sql}\n) LIMIT ${maxRows + 1}`,
        parameters,
      );
      if (rows.length <= maxRows) return { rows, totalRows: rows.length };
      const counted = await trace.database.row<{ n: number }>(
        `SELECT count(*) AS n FROM (${sql}\n)`,
        parameters,
      );
      return { rows: rows.slice(0, maxRows), totalRows: counted.n };
    },
    shared<T>(scan: (input: AnalysisInput) => Promise<T>): Promise<T> {
      if (!scans.has(scan)) scans.set(scan, scan(input));
      return scans.get(scan) as Promise<T>;
    },
  };
  return input;
}

/** JSON has no infinity or NaN, so they are null in every front end alike. */
function finite(row: Partial<DataRow>): DataRow {
  return Object.fromEntries(
    Object.entries(row).map(([key, value]) => [
      key,
      value === undefined || (typeof value === 'number' && !Number.isFinite(value)) ? null : value,
    ]),
  );
}

export function toFinding(
  { id, title, basis }: Pick<Analyzer, 'id' | 'title' | 'basis'>,
  outcome: Outcome,
  maxRows: number,
): Finding {
  const { summary, severity = 'info', assumptions = [], charts = [], range = null } = outcome;
  const tables: Finding['tables'] = {};
  const totalRows: Finding['totalRows'] = {};
  for (const [name, table] of Object.entries(outcome.tables ?? {})) {
    const { rows, totalRows: total } = Array.isArray(table)
      ? { rows: table, totalRows: table.length }
      : table;
    tables[name] = rows.slice(0, maxRows).map(finite);
    if (total > tables[name].length) totalRows[name] = total;
  }
  const sources = assumptions.map(({ source }) => source);
  const isGuess =
    basis === 'projected' && (sources.includes('default') || !sources.includes('user'));
  return {
    analyzer: id,
    title,
    severity: isGuess ? 'info' : severity,
    basis,
    summary: ellipsize(summary, MAX_SUMMARY_LENGTH),
    available: outcome.available ?? true,
    metrics: finite(outcome.metrics ?? {}),
    tables,
    totalRows,
    charts,
    assumptions,
    range,
  };
}

async function runAnalyzer(analyzer: Analyzer, input: AnalysisInput): Promise<Finding> {
  const outcome = applies(analyzer, input.trace)
    ? await analyzer.run(input)
    : unavailable(`it needs ${analyzer.needs ?? 'another kind of trace'}`);
  if (builtInAnalyzers.includes(analyzer)) return toFinding(analyzer, outcome, input.maxRows);
  if (typeof outcome?.summary !== 'string')
    throw new UserError('`run` must return an object with a `summary`');
  const { data, error } = Finding.safeParse(toFinding(analyzer, outcome, input.maxRows));
  if (data) return data;
  throw new UserError(
    `its result is not valid at ${error.issues[0]?.path.join('.')}: ${error.issues[0]?.message}`,
  );
}

/** Errors, then warnings, then the rest, each in the order given. */
export function rankFindings(findings: readonly Finding[]): Finding[] {
  const rank = ({ severity }: Finding): number => Severity.options.indexOf(severity);
  return findings.toSorted((left, right) => rank(left) - rank(right));
}

/** The analyzers that `options` asks for. Call it before opening a trace, to fail early. */
export async function chooseAnalyzers(
  options: AnalyzeOptions,
  context: Context,
): Promise<Analyzer[]> {
  const loaded = await Promise.all(
    (options.analyzer ?? []).map((file) => loadAnalyzers(file, context.cwd)),
  );
  return selectAnalyzers(allAnalyzers(context, loaded.flat()), options.only ?? []);
}

/** Runs analyzers on an open trace. One that fails becomes an error diagnostic; the others go on. */
export async function analyzeTrace(trace: Trace, options: AnalyzeOptions = {}): Promise<Analysis> {
  const { context, summary } = trace;
  const analyzers = await chooseAnalyzers(options, context);
  const config = await loadSettings(summary.paths, options.set ?? [], context.cwd);
  const hardware = await resolveHardware(options.hardware ?? config.hardware, trace, context.cwd);
  const input = createInput(trace, hardware, config, maxRowsOf(options, config));
  const findings: Finding[] = [];
  const diagnostics = [...trace.diagnostics];
  for (const [done, analyzer] of analyzers.entries()) {
    try {
      // One that was asked for by name says what it needs.
      if (!options.only?.length && !applies(analyzer, trace)) continue;
      context.progress({ label: `Analyzing: ${analyzer.id}`, done, total: analyzers.length });
      findings.push(await runAnalyzer(analyzer, input));
    } catch (error) {
      context.signal.throwIfAborted();
      if (builtInAnalyzers.includes(analyzer) && !asUserError(error)) throw error;
      const message = `Analyzer ${analyzer.id} failed: ${errorMessage(error)}`;
      diagnostics.push({
        severity: 'error',
        code: 'analyzer-failed',
        file: null,
        line: null,
        message,
      });
    }
  }
  return {
    schemaVersion: ANALYSIS_SCHEMA_VERSION,
    trace: summary,
    findings: rankFindings(findings),
    diagnostics,
  };
}
