import type { Finding } from '../../../schemas/finding.js';
import type { Analyzer } from '../analysis/analyzer.js';
import { ellipsize } from '../io/words.js';
import { oneLine } from './text.js';

export const NO_TRACE = 'No trace loaded';
const MAX_LINE_LENGTH = 500;

export function inRegistryOrder(
  findings: readonly Finding[],
  analyzers: readonly Pick<Analyzer, 'id'>[],
): Finding[] {
  return analyzers.flatMap(({ id }) => findings.filter(({ analyzer }) => analyzer === id));
}

function summaryLine({ analyzer, summary }: Finding): string {
  const line = `- [${analyzer}] ${oneLine(summary)}`;
  return ellipsize(line, MAX_LINE_LENGTH);
}

/** `findings` is null when there is no trace. */
export function summarize(findings: readonly Finding[] | null): string {
  if (!findings) return NO_TRACE;
  return ['Trace analysis summary (automated):', ...findings.map(summaryLine)].join('\n');
}
