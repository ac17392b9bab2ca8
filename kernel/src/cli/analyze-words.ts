import { summaryCommand } from '../commands/copilot/offline.js';
import { lineOptions, optionTable } from '../commands/help.js';
import type { OptionSpecs } from '../commands/options.js';

/** The flags that make `pccx_analyze` run another command. */
const COMMAND_FLAGS = {
  explain: {
    type: 'string',
    placeholder: 'ID',
    help: 'Explain an analyzer (pccx copilot explain)',
  },
  researchList: { type: 'boolean', help: 'List the papers that are cited (pccx copilot research)' },
  compare: {
    type: 'path',
    placeholder: 'BASE CANDIDATE',
    help: 'Compare two traces (pccx compare)',
  },
  markdown: { type: 'boolean', help: 'Print a report as Markdown (pccx report)' },
  synth: {
    type: 'path',
    placeholder: 'UTIL TIMING',
    help: "Add Vivado's reports to it (pccx report)",
  },
} as const satisfies OptionSpecs;

export function analyzeHelp(): string {
  const options = optionTable({ ...lineOptions(summaryCommand), ...COMMAND_FLAGS });
  return `Usage: pccx_analyze [TRACE...] [options]\n\n${summaryCommand.summary}.\n\n${options}`;
}

/**
 * The `pccx` command that the arguments of `pccx_analyze` stand for: `copilot summary`, unless a
 * flag names another. Of several such flags, the first that is tested here decides.
 */
export function analyzeWords(words: string[]): string[] {
  const without = (flag: string): string[] => words.filter((word) => word !== flag);
  if (words.includes('--research-list'))
    return ['copilot', 'research', ...without('--research-list')];
  if (words.includes('--compare')) return ['compare', ...without('--compare')];
  if (words.includes('--synth') || words.includes('--markdown'))
    return ['report', ...without('--markdown')];
  const at = words.indexOf('--explain');
  if (at < 0) return ['copilot', 'summary', ...words];
  return ['copilot', 'explain', ...words.slice(at + 1, at + 2), ...words.toSpliced(at, 2)];
}
