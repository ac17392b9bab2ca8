import { hasErrors, withoutInfo } from '../io/severity.js';
import { valueCommand } from './command.js';
import { reportOptions } from './report/options.js';

export const reportCommand = valueCommand({
  name: 'report',
  summary: "Write a trace's findings, and Vivado's, as Markdown, one HTML file, a workbook or CSV",
  options: reportOptions,
  run: async (options, context) => (await import('./report/run.js')).writeReport(options, context),
  view({ output, also, text, format, charts, findings, diagnostics, comparison }) {
    if (output === null) return [{ type: 'code', language: format, text: text ?? '' }];
    const notable = withoutInfo(findings).map((each) => `${each.severity}: ${each.summary}`);
    return [
      { type: 'diagnostics', items: diagnostics },
      {
        type: 'text',
        text: [...(comparison ? [comparison.summary] : []), ...notable].join('\n'),
      },
      ...[output, ...also].map((file) => ({ type: 'file', label: 'Report', path: file }) as const),
      ...charts.map((file) => ({ type: 'file', label: 'Chart', path: file }) as const),
    ];
  },
  failed: (report) =>
    hasErrors(report.findings, report.diagnostics) || (report.comparison?.regressed ?? false),
});
