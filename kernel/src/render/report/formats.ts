import type { RenderOptions, Report } from './report.js';

export interface ReportFormat {
  /** Of the output file, by which the format is chosen when none is given. */
  readonly extensions: readonly string[];
  /** A format for filtering and sorting gets long tables, with each rank's rows apart. */
  readonly isSpreadsheet?: boolean;
  render(report: Report, options: RenderOptions): Promise<string | Uint8Array>;
}

/** Each format's code is loaded only when it is used. */
export const reportFormats = {
  markdown: {
    extensions: ['.md', '.markdown'],
    render: async (report) => (await import('./markdown.js')).markdownReport(report),
  },
  html: {
    extensions: ['.html', '.htm'],
    render: async (report) => (await import('./html.js')).htmlReport(report),
  },
  xlsx: {
    extensions: ['.xlsx'],
    isSpreadsheet: true,
    render: async (report, options) =>
      (await import('./workbook/xlsx.js')).xlsxReport(report, options),
  },
  csv: {
    extensions: ['.csv'],
    isSpreadsheet: true,
    render: async (report, { table }) => (await import('./csv.js')).csvReport(report, table),
  },
} as const satisfies Record<string, ReportFormat>;

export type ReportFormatName = keyof typeof reportFormats;

export const REPORT_FORMAT_NAMES = Object.keys(reportFormats) as ReportFormatName[];

export function formatOfFile(file: string): ReportFormatName | undefined {
  return REPORT_FORMAT_NAMES.find((name) =>
    reportFormats[name].extensions.some((end) => file.toLowerCase().endsWith(end)),
  );
}
