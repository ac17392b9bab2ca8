import path from 'node:path';
import type { Comparison } from '../../../schemas/finding.js';
import { writeAtomically } from '../io/atomic.js';
import type { Context } from '../io/context.js';
import { UsageError } from '../io/errors.js';
import { relativePath } from '../io/paths.js';
import {
  formatOfFile,
  REPORT_FORMAT_NAMES,
  type ReportFormatName,
  reportFormats,
} from '../render/report/formats.js';
import type { Report } from '../render/report/report.js';
import type { Trace } from '../trace/trace.js';
import { analysisOptions, hasErrors } from './analyze.js';
import { valueCommand } from './command.js';
import type { OptionSpecs, OptionValues } from './options.js';
import { onTrace, readOptions, traceOptions } from './trace-options.js';

const ROWS_IN_COMPARISON = 10;

const threshold = {
  type: 'number',
  placeholder: 'PERCENT',
  help: 'How much worse a metric may get; 15 unless pccx.toml says otherwise',
} as const;

const reportOptions = {
  ...traceOptions,
  trace: { ...traceOptions.trace, required: false },
  output: {
    type: 'path',
    short: 'o',
    placeholder: 'FILE',
    help: 'File to write; without it, the report is printed',
  },
  format: {
    type: 'string',
    choices: REPORT_FORMAT_NAMES,
    help: "By default as the file's name says, or else markdown",
  },
  synth: {
    type: 'path',
    many: true,
    commaSeparated: true,
    placeholder: 'REPORT,REPORT',
    help: "Vivado's reports of utilisation, timing or power",
  },
  base: { type: 'path', placeholder: 'TRACE', help: 'An earlier run to compare the trace with' },
  threshold,
  ...analysisOptions,
} as const satisfies OptionSpecs;

type ReportOptions = OptionValues<typeof reportOptions>;

async function compareWith(
  base: string,
  candidate: Trace,
  options: Omit<ReportOptions, 'trace' | 'base' | 'output' | 'format' | 'synth'>,
): Promise<Comparison> {
  const { compareTraces } = await import('../analysis/compare.js');
  return onTrace({ ...options, trace: [base] }, candidate.context, (trace) =>
    compareTraces(trace, candidate, options),
  );
}

function chooseFormat({ format, output }: ReportOptions): ReportFormatName {
  const chosen = format ?? (output === undefined ? 'markdown' : formatOfFile(output));
  if (chosen) return chosen;
  throw new UsageError(
    `${output}: the name does not tell the format. Give --format ${REPORT_FORMAT_NAMES.join(' or ')}.`,
  );
}

async function gather(options: ReportOptions, context: Context): Promise<Report> {
  const { analyzeTrace, rankFindings } = await import('../analysis/analyze.js');
  const { readVivadoReport } = await import('../analysis/synthesis/vivado.js');
  // `--synth UTIL TIMING` leaves the second among the traces.
  const isReport = (file: string): boolean => file.endsWith('.rpt');
  const reports = [...options.synth, ...options.trace.filter(isReport)];
  const traces = options.trace.filter((file) => !isReport(file));
  if (traces.length === 0 && (reports.length === 0 || options.base !== undefined)) {
    throw new UsageError('Nothing to report on. Give a trace, or Vivado reports with --synth.');
  }
  const synthesis = await Promise.all(reports.map((file) => readVivadoReport(file, context.cwd)));
  if (traces.length === 0)
    return { trace: null, findings: rankFindings(synthesis), diagnostics: [], comparison: null };
  return onTrace({ ...options, trace: traces }, context, async (trace) => {
    const analysis = await analyzeTrace(trace, options);
    const comparison =
      options.base === undefined ? null : await compareWith(options.base, trace, options);
    return {
      ...analysis,
      findings: rankFindings([...analysis.findings, ...synthesis]),
      comparison,
    };
  });
}

export const reportCommands = [
  valueCommand({
    name: 'compare',
    summary: 'Compare two runs, and fail if the candidate is worse by more than a threshold',
    options: {
      base: {
        type: 'path',
        positional: true,
        required: true,
        help: 'The earlier trace, folder or store',
      },
      candidate: { type: 'path', positional: true, required: true, help: 'The one to judge' },
      threshold,
      ...analysisOptions,
      ...readOptions,
      noCache: traceOptions.noCache,
    },
    run: (options, context) =>
      onTrace({ ...options, trace: [options.candidate] }, context, (candidate) =>
        compareWith(options.base, candidate, options),
      ),
    async view(comparison) {
      const { comparisonBlocks } = await import('../render/report/comparison.js');
      return comparisonBlocks(comparison, ROWS_IN_COMPARISON).slice(1);
    },
    failed: ({ regressed, diagnostics }) => regressed || hasErrors({ findings: [], diagnostics }),
  }),

  valueCommand({
    name: 'report',
    summary: "Write a trace's findings, and Vivado's, as Markdown or one HTML file",
    options: reportOptions,
    async run(options, context) {
      const { output, trace, synth, base } = options;
      const { refuseToReplace } = await import('../trace/outputs.js');
      const format = chooseFormat(options);
      if (output !== undefined)
        await refuseToReplace(output, [...trace, ...synth, ...(base ? [base] : [])], context.cwd);
      const report = await gather(options, context);
      const content = await reportFormats[format].render(report);
      if (output !== undefined) await writeAtomically(path.resolve(context.cwd, output), content);
      else if (typeof content !== 'string')
        throw new UsageError(`A report as ${format} cannot be printed. Give -o FILE.`);
      return {
        schemaVersion: 1,
        ...report,
        format,
        output: output === undefined ? null : relativePath(context.cwd, output),
        text: output === undefined ? String(content) : null,
      };
    },
    view({ output, text, format, findings, diagnostics, comparison }) {
      if (output === null) return [{ type: 'code', language: format, text: text ?? '' }];
      const notable = findings
        .filter(({ severity }) => severity !== 'info')
        .map((each) => `${each.severity}: ${each.summary}`);
      return [
        { type: 'diagnostics', items: diagnostics },
        {
          type: 'text',
          text: [...(comparison ? [comparison.summary] : []), ...notable].join('\n'),
        },
        { type: 'file', label: 'Report', path: output },
      ];
    },
    failed: (report) => hasErrors(report) || (report.comparison?.regressed ?? false),
  }),
] as const;
