import type { Analysis, Comparison, DataRow } from '../../../schemas/finding.js';
import { UsageError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { withoutInfo } from '../io/severity.js';
import { sumOf } from '../io/totals.js';
import type { Trace } from '../trace/trace.js';
import { analyzeTrace } from './analyze.js';
import { type CompareOptions, pairAnalyses, planPairing, summaryOf } from './compare.js';

export interface SweepOptions extends CompareOptions {
  baseConfig?: string;
}

/** An analyzer of a sweep gives each row a `config`, and its metrics in a table `configs`. */
function narrowTo(analysis: Analysis, wanted: string): Analysis {
  const own = (rows: readonly DataRow[]): DataRow[] =>
    rows.flatMap(({ config, ...row }) => (config === wanted ? [row] : []));
  const findings = analysis.findings.map((finding) => {
    const tables = Object.fromEntries(
      Object.entries(finding.tables).map(([name, rows]) => [name, own(rows)]),
    );
    return { ...finding, tables, metrics: tables.configs?.[0] ?? {} };
  });
  return { ...analysis, findings, diagnostics: [] };
}

/** Sets each configuration of a sweep against one of them. */
export async function compareSweep(trace: Trace, options: SweepOptions = {}): Promise<Comparison> {
  const pairing = await planPairing(trace, trace, options);
  const analysis = await analyzeTrace(trace, pairing.options);
  const rows = analysis.findings.flatMap(({ tables }) => Object.values(tables).flat());
  const configs = [...new Set(rows.flatMap(({ config }) => (config ? [String(config)] : [])))];
  const listed = analysis.findings.find(({ tables }) => tables.configs)?.tables.configs?.[0]
    ?.config;
  const paths = trace.summary.paths.join(', ');
  if (configs.length < 2) {
    throw new UsageError(
      `${paths}: this is one run. Give a second to compare it with, or a folder with a folder for each configuration.`,
    );
  }
  const baseConfig = options.baseConfig?.replace(/\/$/, '') ?? String(listed ?? configs[0]);
  if (!configs.includes(baseConfig)) {
    const hint = didYouMean(baseConfig, configs) || ` It has ${configs.join(', ')}.`;
    throw new UsageError(`${paths}: has no configuration "${baseConfig}".${hint}`);
  }

  const base = narrowTo(analysis, baseConfig);
  const pairs = configs
    .filter((config) => config !== baseConfig)
    .map((config) => ({ config, ...pairAnalyses(base, narrowTo(analysis, config), pairing) }));
  const metrics = pairs.flatMap(({ config, metrics: own }) =>
    own.map((row) => ({ config, ...row })),
  );
  const tables: Comparison['tables'] = {};
  const totalRows: Comparison['totalRows'] = {};
  for (const name of new Set(pairs.flatMap((pair) => Object.keys(pair.tables)))) {
    tables[name] = pairs.flatMap(({ config, tables: own }) =>
      (own[name] ?? []).map((row) => ({ config, ...row })),
    );
    const total = sumOf(pairs, (pair) => pair.totalRows[name] ?? pair.tables[name]?.length ?? 0);
    if (total > tables[name].length) totalRows[name] = total;
  }
  return {
    schemaVersion: analysis.schemaVersion,
    base: analysis.trace,
    candidate: analysis.trace,
    baseConfig,
    thresholdPercent: pairing.threshold,
    regressed: metrics.some(({ regressed }) => regressed),
    summary: summaryOf(metrics, pairing.threshold),
    metrics,
    tables,
    totalRows,
    diagnostics: withoutInfo(analysis.diagnostics),
  };
}
