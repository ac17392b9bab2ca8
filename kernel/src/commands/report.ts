import path from 'node:path';
import type { Comparison } from '../../../schemas/finding.js';
import type { CompareOptions } from '../analysis/compare.js';
import { writeAtomically } from '../io/atomic.js';
import type { Context } from '../io/context.js';
import { UsageError } from '../io/errors.js';
import { relativePath } from '../io/paths.js';
import { hasErrors } from '../io/severity.js';
import {
  formatOfFile,
  REPORT_FORMAT_NAMES,
  type ReportFormatName,
  reportFormats,
} from '../render/report/formats.js';
import type { Report } from '../render/report/report.js';
import type { OpenOptions } from '../trace/open.js';
import type { Trace } from '../trace/trace.js';
import { analysisOptions } from './analyze.js';
import { valueCommand } from './command.js';
import type { OptionSpecs, OptionValues } from './options.js';
import { onTrace, readOptions, traceOptions } from './trace-options.js';

const ROWS_IN_COMPARISON = 10;
const ROWS_IN_SPREADSHEET = 100_000;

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
  also: {
    type: 'path',
    many: true,
    placeholder: 'FILE',
    help: 'Another file to write, in the format that its name says',
  },
  table: { type: 'string', placeholder: 'ANALYZER.TABLE', help: 'The table that a CSV file holds' },
  charts: {
    type: 'path',
    placeholder: 'DIR',
    help: 'Also write each chart to this folder, as SVG',
  },
  synth: {
    type: 'path',
    many: true,
    commaSeparated: true,
    placeholder: 'REPORT,REPORT',
    help: "Vivado's reports of utilisation, timing or power",
  },
  base: { type: 'path', placeholder: 'TRACE', help: 'An earlier run to compare the trace with' },
  baseLabel: { type: 'string', placeholder: 'NAME', help: 'What a workbook calls the earlier run' },
  label: { type: 'string', placeholder: 'NAME', help: 'What a workbook calls the later run' },
  threshold,
  ...analysisOptions,
} as const satisfies OptionSpecs;

type ReportOptions = OptionValues<typeof reportOptions>;

async function compareWith(
  base: string,
  candidate: Trace,
  options: CompareOptions & OpenOptions,
): Promise<Comparison> {
  const { compareTraces } = await import('../analysis/compare.js');
  return onTrace({ ...options, trace: [base] }, candidate.context, (trace) =>
    compareTraces(trace, candidate, options),
  );
}

function chooseFormat({ format, output }: Partial<ReportOptions>): ReportFormatName {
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

/** Gathers once for the formats that people read, and once for the longer tables of spreadsheets. */
function gatherer(
  options: ReportOptions,
  context: Context,
): (format: ReportFormatName) => Promise<Report> {
  const { maxRows = ROWS_IN_SPREADSHEET, set } = options;
  let forReading: Promise<Report> | undefined;
  let forSpreadsheets: Promise<Report> | undefined;
  return (format) =>
    'isSpreadsheet' in reportFormats[format]
      ? (forSpreadsheets ??= gather(
          { ...options, maxRows, set: ['by_rank=true', ...set] },
          context,
        ))
      : (forReading ??= gather(options, context));
}

export const reportCommands = [
  valueCommand({
    name: 'compare',
    summary: "Compare two runs, or a sweep's, and fail if one is worse by more than a threshold",
    options: {
      base: {
        type: 'path',
        positional: true,
        required: true,
        help: 'The earlier trace, folder or store; or, alone, the folder of a sweep',
      },
      candidate: { type: 'path', positional: true, help: 'The one to judge' },
      baseConfig: {
        type: 'string',
        placeholder: 'FOLDER',
        help: "The sweep's configuration to set the others against; the first by default",
      },
      threshold,
      ...analysisOptions,
      ...readOptions,
      noCache: traceOptions.noCache,
    },
    async run(options, context) {
      const { base, candidate, baseConfig } = options;
      if (candidate !== undefined && baseConfig !== undefined)
        throw new UsageError('--base-config is for a sweep. Give its folder alone.');
      const { compareSweep } = await import('../analysis/compare-sweep.js');
      return onTrace({ ...options, trace: [candidate ?? base] }, context, (trace) =>
        candidate === undefined ? compareSweep(trace, options) : compareWith(base, trace, options),
      );
    },
    async view(comparison) {
      const { comparisonBlocks } = await import('../render/report/comparison.js');
      return comparisonBlocks(comparison, ROWS_IN_COMPARISON).slice(1);
    },
    failed: ({ regressed, diagnostics }) => regressed || hasErrors(diagnostics),
  }),

  valueCommand({
    name: 'report',
    summary:
      "Write a trace's findings, and Vivado's, as Markdown, one HTML file, a workbook or CSV",
    options: reportOptions,
    async run(options, context) {
      const { output, also, trace, synth, base } = options;
      const { refuseToReplace } = await import('../io/outputs.js');
      const format = chooseFormat(options);
      const others = also.map((file) => ({ file, format: chooseFormat({ output: file }) }));
      for (const file of output === undefined ? also : [output, ...also])
        await refuseToReplace(file, [...trace, ...synth, ...(base ? [base] : [])], context.cwd);
      const reportFor = gatherer(options, context);
      const report = await reportFor(format);
      const content = await reportFormats[format].render(report, options);
      if (output !== undefined) await writeAtomically(path.resolve(context.cwd, output), content);
      else if (typeof content !== 'string')
        throw new UsageError(`A report as ${format} cannot be printed. Give -o FILE.`);
      for (const { file, format: other } of others) {
        const more = await reportFormats[other].render(await reportFor(other), options);
        await writeAtomically(path.resolve(context.cwd, file), more);
      }
      const { writeCharts } = await import('../render/report/chart-files.js');
      const charts =
        options.charts === undefined
          ? []
          : await writeCharts(await reportFor('html'), options.charts, context.cwd);
      return {
        schemaVersion: 1,
        ...report,
        format,
        also: also.map((file) => relativePath(context.cwd, file)),
        charts,
        output: output === undefined ? null : relativePath(context.cwd, output),
        text: output === undefined ? String(content) : null,
      };
    },
    view({ output, also, text, format, charts, findings, diagnostics, comparison }) {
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
        ...[output, ...also].map(
          (file) => ({ type: 'file', label: 'Report', path: file }) as const,
        ),
        ...charts.map((file) => ({ type: 'file', label: 'Chart', path: file }) as const),
      ];
    },
    failed: (report) =>
      hasErrors(report.findings, report.diagnostics) || (report.comparison?.regressed ?? false),
  }),
] as const;
