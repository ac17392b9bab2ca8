import { REPORT_FORMAT_NAMES } from '../../render/report/formats.js';
import { analysisOptions, threshold } from '../analysis-options.js';
import { outputFile } from '../common-options.js';
import type { OptionSpecs, OptionValues } from '../options.js';
import { traceOptions } from '../trace-options.js';

export const reportOptions = {
  ...traceOptions,
  trace: { ...traceOptions.trace, required: false },
  output: outputFile,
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

export type ReportOptions = OptionValues<typeof reportOptions>;
