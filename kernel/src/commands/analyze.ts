import { hasErrors } from '../io/severity.js';
import { analysisOptions } from './analysis-options.js';
import { valueCommand } from './command.js';
import { optionsOf } from './options.js';
import { onTrace, traceOptions } from './trace-options.js';

export const analyzeCommand = valueCommand({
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
    if (!markdown) return analysisView(analysis, only.length > 0, optionsOf(traceOptions, options));
    const { markdownReport } = await import('../render/report/markdown.js');
    return [{ type: 'code', language: 'markdown', text: markdownReport(analysis) }];
  },
  failed: ({ findings, diagnostics }) => hasErrors(findings, diagnostics),
});

export const analyzersCommand = valueCommand({
  name: 'analyzers',
  summary: 'List the analyzers',
  options: { analyzer: analysisOptions.analyzer },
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
});

export const analyzeCommands = [analyzeCommand, analyzersCommand] as const;
