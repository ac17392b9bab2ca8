import {
  type Analysis,
  ANALYSIS_SCHEMA_VERSION,
  type Change,
  type Comparison,
  type DataRow,
  type Datum,
  type Finding,
  type TraceSummary,
} from '../../../schemas/finding.js';
import { UsageError, UserError } from '../io/errors.js';
import { stringifyJson } from '../io/json.js';
import { withoutInfo } from '../io/severity.js';
import type { Trace } from '../trace/trace.js';
import { type AnalyzeOptions, analyzeTrace, chooseAnalyzers, maxRowsOf } from './analyze.js';
import { type Analyzer, applies, type Better, type Comparable } from './analyzer.js';
import { figure } from './phrases.js';
import { loadSettings } from './settings.js';

const DEFAULT_THRESHOLD_PERCENT = 15;
/** A change within this is `Similar`. */
const NOISE_PERCENT = 1;
/** Rows are paired before tables are cut for showing, so that both runs have the same ones. */
const PAIRED_ROWS = 100_000;

export interface CompareOptions extends AnalyzeOptions {
  /** In percent. */
  threshold?: number;
}

function asNumber(value: Datum | undefined): number | null {
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : null;
}

export function changeOf(
  before: Datum | undefined,
  after: Datum | undefined,
  better: Better,
): Change {
  const base = asNumber(before);
  const candidate = asNumber(after);
  if (base === null || candidate === null) {
    return { base, candidate, diff: null, ratio: null, percent_change: null, verdict: null };
  }
  const gain = better === 'lower' ? base - candidate : candidate - base;
  const percent = gain === 0 ? 0 : (100 * gain) / Math.abs(base);
  return {
    base,
    candidate,
    diff: candidate - base,
    ratio: base === 0 ? null : candidate / base,
    percent_change: Number.isFinite(percent) ? percent : null,
    verdict: percent > NOISE_PERCENT ? 'Better' : percent < -NOISE_PERCENT ? 'Worse' : 'Similar',
  };
}

/** One row for each key and column; a key that one run lacks has no verdict. Largest changes first. */
function pairRows(
  base: readonly DataRow[],
  candidate: readonly DataRow[],
  { keys, columns }: NonNullable<Comparable['tables']>[string],
): DataRow[] {
  const present = keys.filter((key) => [base[0], candidate[0]].some((row) => row && key in row));
  const keyOf = (row: DataRow): DataRow =>
    Object.fromEntries(present.map((key) => [key, row[key] ?? null]));
  const [before, after] = [base, candidate].map(
    (rows) => new Map(rows.map((row) => [stringifyJson(keyOf(row)), row])),
  );
  const pairs = [...new Map([...before!, ...after!])].flatMap(([key, row]) =>
    Object.entries(columns).map(([metric, better]) => ({
      ...keyOf(row),
      metric,
      ...changeOf(before!.get(key)?.[metric], after!.get(key)?.[metric], better),
    })),
  );
  const size = ({ base: from, candidate: to }: Change): number => Math.abs((to ?? 0) - (from ?? 0));
  return pairs.sort((left, right) => size(right) - size(left));
}

function changeText(row: Comparison['metrics'][number]): string {
  const { config, metric, base, candidate, percent_change: change } = row;
  const moved =
    `${config ?? ''} ${metric} ${figure(base ?? 0)} to ${figure(candidate ?? 0)}`.trim();
  if (change === null) return moved;
  return `${moved} (${figure(Math.abs(change))}% ${change < 0 ? 'worse' : 'better'})`;
}

export function summaryOf(metrics: Comparison['metrics'], threshold: number): string {
  if (metrics.every(({ verdict }) => verdict === null))
    return 'No deciding metric is in both runs, so only their tables are compared.';
  const regressed = metrics.filter((row) => row.regressed);
  if (regressed.length > 0)
    return `Regression past ${threshold}%: ${regressed.map(changeText).join('; ')}.`;
  const changed = metrics.filter(({ verdict }) => verdict === 'Better' || verdict === 'Worse');
  const changes =
    changed.map(changeText).join('; ') || `no deciding metric moved by more than ${NOISE_PERCENT}%`;
  return `No regression past ${threshold}%: ${changes}.`;
}

/** What a comparison of two traces runs, and how it judges. */
export interface Pairing {
  analyzers: Analyzer[];
  threshold: number;
  maxRows: number;
  /** For `analyzeTrace`. */
  options: AnalyzeOptions;
  nothingInCommon: UserError;
}

function noMeasureInCommon(
  base: TraceSummary,
  candidate: TraceSummary,
  { only }: CompareOptions,
): UserError {
  const name = ({ paths, format }: TraceSummary): string => `${paths.join(', ')} (${format})`;
  let fix = 'Give two traces of one kind, neither empty.';
  if (base.format === 'job-log' && candidate.format === 'job-log')
    fix = 'Logs are compared by their steady steps, which begin with the sixth.';
  if (only?.length) fix = 'Leave out --only, or see in "pccx analyzers" what those need.';
  return new UserError(`${name(base)} and ${name(candidate)} have no measure in common. ${fix}`);
}

function nothingToCompare(idle: readonly Analyzer[], able: readonly Analyzer[]): string {
  const ids = (analyzers: readonly Analyzer[]): string => analyzers.map(({ id }) => id).join(', ');
  return `--only: ${ids(idle)} ${idle.length > 1 ? 'have' : 'has'} nothing to compare. For these traces, choose from ${ids(able)}.`;
}

export async function planPairing(
  base: Trace,
  candidate: Trace,
  options: CompareOptions,
): Promise<Pairing> {
  const { context } = base;
  const config = await loadSettings(candidate.summary.paths, options.set ?? [], context.cwd);
  const threshold = options.threshold ?? config.threshold_percent ?? DEFAULT_THRESHOLD_PERCENT;
  const isComparable = (analyzer: Analyzer): boolean =>
    analyzer.compare !== undefined && [base, candidate].every((trace) => applies(analyzer, trace));
  const chosen = await chooseAnalyzers(options, context);
  const analyzers = chosen.filter(isComparable);
  const idle = options.only?.length ? chosen.filter(({ compare }) => !compare) : [];
  if (idle.length > 0) {
    const able = (await chooseAnalyzers({ ...options, only: [] }, context)).filter(isComparable);
    if (able.length === 0) throw noMeasureInCommon(base.summary, candidate.summary, {});
    const message = nothingToCompare(idle, able);
    if (idle.length === chosen.length) throw new UsageError(message);
    context.note(message);
  }
  const nothingInCommon = noMeasureInCommon(base.summary, candidate.summary, options);
  if (analyzers.length === 0) throw nothingInCommon;
  return {
    analyzers,
    threshold,
    maxRows: maxRowsOf(options, config),
    options: { ...options, only: analyzers.map(({ id }) => id), maxRows: PAIRED_ROWS },
    nothingInCommon,
  };
}

/** Pairs what each analyzer declares in `compare`. */
export function pairAnalyses(before: Analysis, after: Analysis, pairing: Pairing): Comparison {
  const { analyzers, threshold, maxRows, nothingInCommon } = pairing;
  const metrics: Comparison['metrics'] = [];
  const tables: Comparison['tables'] = {};
  const totalRows: Comparison['totalRows'] = {};
  for (const { id, compare } of analyzers) {
    const [old, now] = [before, after].map(({ findings }): Finding | undefined =>
      findings.find(({ analyzer, available }) => analyzer === id && available),
    );
    if (!old && !now) continue;
    for (const [metric, better] of Object.entries(compare?.metrics ?? {})) {
      const change = changeOf(old?.metrics[metric], now?.metrics[metric], better);
      if (change.base === null && change.candidate === null) continue;
      const regressed =
        change.percent_change === null
          ? change.verdict === 'Worse'
          : change.percent_change < -threshold;
      metrics.push({ analyzer: id, metric, ...change, regressed });
    }
    for (const [name, table] of Object.entries(old && now ? (compare?.tables ?? {}) : {})) {
      const rows = pairRows(old?.tables[name] ?? [], now?.tables[name] ?? [], table);
      tables[`${id}.${name}`] = rows.slice(0, maxRows);
      if (rows.length > maxRows) totalRows[`${id}.${name}`] = rows.length;
    }
  }
  if (metrics.every(({ verdict }) => verdict === null) && Object.keys(tables).length === 0)
    throw nothingInCommon;
  return {
    schemaVersion: ANALYSIS_SCHEMA_VERSION,
    base: before.trace,
    candidate: after.trace,
    thresholdPercent: threshold,
    regressed: metrics.some(({ regressed }) => regressed),
    summary: summaryOf(metrics, threshold),
    metrics,
    tables,
    totalRows,
    diagnostics: withoutInfo([...before.diagnostics, ...after.diagnostics]),
  };
}

/** Runs the same analyzers on two traces, and pairs their results. */
export async function compareTraces(
  base: Trace,
  candidate: Trace,
  options: CompareOptions = {},
): Promise<Comparison> {
  const pairing = await planPairing(base, candidate, options);
  const before = await analyzeTrace(base, pairing.options);
  return pairAnalyses(before, await analyzeTrace(candidate, pairing.options), pairing);
}
