// The commands that need neither a key nor a network.
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { View } from '../../../../schemas/view.js';
import { hasErrors } from '../../io/severity.js';
import { valueCommand } from '../command.js';
import { explainOptions, summaryOptions } from './options.js';

const NAME_A_TRACE: Diagnostic = {
  severity: 'info',
  code: 'no-trace',
  file: null,
  line: null,
  message: 'Name a trace: pccx copilot summary TRACE. "pccx trace generate" makes one to try.',
};

export const summaryCommand = valueCommand({
  name: 'copilot summary',
  summary: "Sum up a trace's findings, one line each",
  options: summaryOptions,
  run: async (options, context) => (await import('./findings.js')).investigate(options, context),
  view: ({ trace, summary, diagnostics }) => [
    { type: 'diagnostics', items: trace ? diagnostics : [NAME_A_TRACE] },
    { type: 'text', text: summary },
  ],
  failed: ({ findings, diagnostics }) => hasErrors(findings, diagnostics),
});

export const explainCommand = valueCommand({
  name: 'copilot explain',
  summary: 'Explain an analyzer: what it does, what it found, and the research behind it',
  options: explainOptions,
  run: async (options, context) =>
    (await import('./findings.js')).explainAnalyzer(options, context),
  view: ({ sections, diagnostics }) => [
    { type: 'diagnostics', items: diagnostics },
    ...sections.flatMap(({ heading, markdown }, index): View => [
      { type: 'heading', level: index === 0 ? 2 : 3, text: heading },
      { type: 'prose', markdown },
    ]),
  ],
});

export const fixCommand = valueCommand({
  name: 'copilot fix',
  summary: 'Suggest a strategy for a problem, with a UVM sequence that exercises it',
  options: {
    text: {
      type: 'string',
      positional: true,
      many: true,
      required: true,
      placeholder: 'TEXT',
      help: "The problem in plain words, or a strategy's slug",
    },
  },
  async run({ text }) {
    const { suggestFix } = await import('../../copilot/fix.js');
    return { schemaVersion: 1, ...suggestFix(text.join(' ')) };
  },
  async view({ sequence }) {
    if (sequence !== null) return [{ type: 'code', language: 'systemverilog', text: sequence }];
    const { STRATEGIES } = await import('../../copilot/strategies.js');
    const rows = STRATEGIES.map(({ slug, description }) => [slug, description]);
    return [
      { type: 'text', text: 'No strategy matches that request. Name one of these.' },
      { type: 'table', columns: ['strategy', 'sequence'], codeColumns: [0], rows },
    ];
  },
  failed: ({ strategy }) => strategy === null,
});

export const researchCommand = valueCommand({
  name: 'copilot research',
  summary: 'List the papers behind the analyzers and the strategies',
  options: {},
  run: async () => ({
    schemaVersion: 1,
    papers: (await import('../../copilot/research.js')).PAPERS,
  }),
  view: ({ papers }) => [
    {
      type: 'table',
      columns: ['reference', 'cited for', 'title'],
      rows: papers.map(({ reference, citedFor, title, year }) => [
        reference,
        citedFor.join(', '),
        `${title} (${year})`,
      ]),
    },
  ],
});
