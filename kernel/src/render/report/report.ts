import type { Analysis, Comparison, DataRow, Finding } from '../../../../schemas/finding.js';
import type { Block } from '../../../../schemas/view.js';
import { comparisonBlocks } from './comparison.js';
import { describeTrace, diagnosticsBlocks, findingBlocks, rankingBlock } from './findings.js';

/** What a report is made from. */
export interface Report {
  /** Null in a report on synthesis alone. */
  trace: Analysis['trace'] | null;
  /** Ranked; those from Vivado's reports are among them. */
  findings: Finding[];
  diagnostics: Analysis['diagnostics'];
  comparison?: Comparison | null;
}

export function reportTitle({ trace }: Report): string {
  return trace ? describeTrace(trace) : 'Synthesis report';
}

/** The findings that have more to show than their line in the ranking. */
export function detailedFindings({ findings }: Report): Finding[] {
  return findings.filter(({ available }) => available);
}

export interface NamedTable {
  rows: DataRow[];
  /** More than `rows` has, where the table was cut short. */
  totalRows: number;
}

/** A report's tables, as `ANALYZER.TABLE` and `compare.ANALYZER.TABLE`. */
export function tablesOf({ findings, comparison }: Report): Map<string, NamedTable> {
  const owners = [...findings, ...(comparison ? [{ ...comparison, analyzer: 'compare' }] : [])];
  return new Map(
    owners.flatMap(({ analyzer, tables, totalRows }) =>
      Object.entries(tables).map(([name, rows]): [string, NamedTable] => [
        `${analyzer}.${name}`,
        { rows, totalRows: totalRows[name] ?? rows.length },
      ]),
    ),
  );
}

export function reportBlocks(report: Report): Block[] {
  return [
    { type: 'heading', level: 1, text: reportTitle(report) },
    rankingBlock(report.findings),
    ...diagnosticsBlocks(report.diagnostics),
    ...(report.comparison ? comparisonBlocks(report.comparison) : []),
    ...detailedFindings(report).flatMap((finding) => findingBlocks(finding)),
  ];
}

export interface RenderOptions {
  /** `ANALYZER.TABLE`, for a format that holds one table. */
  table?: string;
  /** What a workbook calls the two runs of a comparison. */
  baseLabel?: string;
  label?: string;
}
