import path from 'node:path';
import { analyzeTrace, rankFindings } from '../../analysis/analyze.js';
import { readVivadoReport } from '../../analysis/synthesis/vivado.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { UsageError } from '../../io/errors.js';
import { refuseToReplace } from '../../io/outputs.js';
import { relativePath } from '../../io/paths.js';
import { writeCharts } from '../../render/report/chart-files.js';
import {
  formatOfFile,
  REPORT_FORMAT_NAMES,
  type ReportFormatName,
  reportFormats,
} from '../../render/report/formats.js';
import type { Report } from '../../render/report/report.js';
import { onTrace } from '../trace-options.js';
import { compareWith } from './compare-with.js';
import type { ReportOptions } from './options.js';

const ROWS_IN_SPREADSHEET = 100_000;

export interface ReportResult extends Report {
  schemaVersion: 1;
  format: ReportFormatName;
  /** The files that were written. */
  output: string | null;
  also: string[];
  charts: string[];
  /** The report itself, when it goes to no file. */
  text: string | null;
}

function chooseFormat({ format, output }: Partial<ReportOptions>): ReportFormatName {
  const chosen = format ?? (output === undefined ? 'markdown' : formatOfFile(output));
  if (chosen) return chosen;
  throw new UsageError(
    `${output}: the name does not tell the format. Give --format ${REPORT_FORMAT_NAMES.join(' or ')}.`,
  );
}

async function gather(options: ReportOptions, context: Context): Promise<Report> {
  // `--synth UTIL TIMING` leaves the second among the traces.
  const isReport = (file: string): boolean => /\.rpt$/i.test(file);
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

export async function writeReport(options: ReportOptions, context: Context): Promise<ReportResult> {
  const { output, also, charts, trace, synth, base } = options;
  const { cwd } = context;
  const format = chooseFormat(options);
  const files = [
    ...(output === undefined ? [] : [{ file: output, format }]),
    ...also.map((file) => ({ file, format: chooseFormat({ output: file }) })),
  ];
  const inputs = [...trace, ...synth, ...(base === undefined ? [] : [base])];
  for (const { file } of files) await refuseToReplace(file, inputs, cwd);

  const reportFor = gatherer(options, context);
  const render = async (name: ReportFormatName): Promise<string | Uint8Array> =>
    reportFormats[name].render(await reportFor(name), options);
  const text = output === undefined ? await render(format) : null;
  if (text !== null && typeof text !== 'string')
    throw new UsageError(`A report as ${format} cannot be printed. Give -o FILE.`);
  for (const each of files)
    await writeAtomically(path.resolve(cwd, each.file), await render(each.format));
  return {
    schemaVersion: 1,
    ...(await reportFor(format)),
    format,
    output: output === undefined ? null : relativePath(cwd, output),
    also: also.map((file) => relativePath(cwd, file)),
    charts: charts === undefined ? [] : await writeCharts(await reportFor('html'), charts, cwd),
    text,
  };
}
