import type { RankedFinding } from '../../../../schemas/copilot.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Finding, TraceSummary } from '../../../../schemas/finding.js';
import { analyzeTrace, chooseAnalyzers, rankFindings } from '../../analysis/analyze.js';
import { explain, explainOther, type Section, sectionsToMarkdown } from '../../copilot/explain.js';
import { strategiesForAnalyzer } from '../../copilot/strategies.js';
import { inRegistryOrder, summarize } from '../../copilot/summary.js';
import type { Context } from '../../io/context.js';
import { onTrace } from '../trace-options.js';
import type { ExplainOptions, SummaryOptions } from './options.js';
import { otherFinding } from './other-findings.js';

export interface Investigation {
  schemaVersion: 1;
  trace: TraceSummary | null;
  summary: string;
  /** In registry order. */
  findings: Finding[];
  /** The most severe first. */
  ranking: RankedFinding[];
  diagnostics: Diagnostic[];
}

export interface Explanation {
  schemaVersion: 1;
  id: string;
  markdown: string;
  sections: Section[];
  diagnostics: Diagnostic[];
}

export async function investigate(
  options: SummaryOptions,
  context: Context,
): Promise<Investigation> {
  const analyzers = await chooseAnalyzers(options, context);
  const analysis =
    options.trace.length === 0
      ? null
      : await onTrace(options, context, (trace) => analyzeTrace(trace, options));
  const findings = inRegistryOrder(analysis?.findings ?? [], analyzers);
  return {
    schemaVersion: 1,
    trace: analysis?.trace ?? null,
    summary: summarize(analysis && findings),
    findings,
    ranking: rankFindings(findings).map(({ analyzer, severity, basis, summary }) => ({
      analyzer,
      severity,
      basis,
      summary,
      strategies: strategiesForAnalyzer(analyzer),
    })),
    diagnostics: analysis?.diagnostics ?? [],
  };
}

export async function explainAnalyzer(
  options: ExplainOptions,
  context: Context,
): Promise<Explanation> {
  const { id } = options;
  const explanation = (sections: Section[], diagnostics: Diagnostic[]): Explanation => ({
    schemaVersion: 1,
    id,
    markdown: sectionsToMarkdown(sections),
    sections,
    diagnostics,
  });
  const other = otherFinding(id);
  if (other) return explanation(explainOther(other), []);
  const chosen = { ...options, only: [id], maxRows: undefined };
  const [analyzer] = await chooseAnalyzers(chosen, context);
  const { trace, findings, diagnostics } = await investigate(chosen, context);
  return explanation(explain(analyzer!, trace && findings), diagnostics);
}
