import { hasErrors } from '../io/severity.js';
import { valueCommand } from './command.js';
import { optionsOf, type OptionSpecs } from './options.js';
import { onTrace, traceOptions } from './trace-options.js';

const analyzer = {
  type: 'path',
  many: true,
  placeholder: 'MODULE',
  help: 'A JavaScript module whose default export is an analyzer of your own',
} as const;

/** The options of every command that runs analyzers. */
export const analysisOptions = {
  only: {
    type: 'string',
    many: true,
    commaSeparated: true,
    placeholder: 'ID,ID',
    complete: 'analyzer',
    help: 'Run only these analyzers',
  },
  hardware: {
    type: 'path',
    placeholder: 'MODEL',
    help: 'NPU model: reference, kv260 or a TOML file',
  },
  set: {
    type: 'string',
    many: true,
    placeholder: 'ANALYZER.KEY=VALUE',
    help: "An analyzer's setting or assumption",
  },
  analyzer,
  maxRows: {
    type: 'integer',
    placeholder: 'ROWS',
    help: 'Most rows in a table; 200 unless pccx.toml says otherwise',
  },
} as const satisfies OptionSpecs;

export const analyzeCommands = [
  valueCommand({
    name: 'analyze',
    summary: 'Run the analyzers that apply to a trace, and rank their findings',
    options: {
      ...traceOptions,
      ...analysisOptions,
      markdown: { type: 'boolean', help: 'Print the findings in full, as Markdown' },
    },
    async run(options, context) {
      const { analyzeTrace, chooseAnalyzers } = await import('../analysis/analyze.js');
      await chooseAnalyzers(options, context);
      return onTrace(options, context, (trace) => analyzeTrace(trace, options));
    },
    async view(analysis, options) {
      const { only, markdown } = options;
      const { analysisView } = await import('../render/report/findings.js');
      if (!markdown)
        return analysisView(analysis, only.length > 0, optionsOf(traceOptions, options));
      const { markdownReport } = await import('../render/report/markdown.js');
      return [{ type: 'code', language: 'markdown', text: markdownReport(analysis) }];
    },
    failed: ({ findings, diagnostics }) => hasErrors(findings, diagnostics),
  }),

  valueCommand({
    name: 'analyzers',
    summary: 'List the analyzers',
    options: { analyzer },
    async run(options, context) {
      const { chooseAnalyzers } = await import('../analysis/analyze.js');
      const analyzers = (await chooseAnalyzers(options, context)).map(
        ({ id, title, basis, description, needs }) => ({
          id,
          title,
          basis,
          description,
          needs: needs ?? null,
        }),
      );
      return { schemaVersion: 1, analyzers };
    },
    async view({ analyzers }) {
      const { tableBlock } = await import('../render/report/tables.js');
      return [tableBlock(analyzers, { columns: ['id', 'basis', 'description'] })];
    },
  }),
] as const;
