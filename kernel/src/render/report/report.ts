import type { Analysis } from '../../../../schemas/finding.js';
import type { View } from '../../../../schemas/view.js';
import { describeTrace, diagnosticsBlocks, findingBlocks, rankingBlock } from './findings.js';

/** What a report is made from. */
export interface Report {
  analysis: Analysis;
}

export function reportBlocks({ analysis }: Report): View {
  return [
    { type: 'heading', level: 1, text: describeTrace(analysis.trace) },
    rankingBlock(analysis.findings),
    ...diagnosticsBlocks(analysis.diagnostics),
    ...analysis.findings.flatMap((finding) => findingBlocks(finding)),
  ];
}
