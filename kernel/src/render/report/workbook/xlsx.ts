import type { Blob } from 'node:buffer';
import type { Stream } from 'node:stream';
import writeXlsxFile, { type Cell, type Feature } from 'write-excel-file/node';
import {
  getCellAddress,
  getOrderOfSiblings,
  insertElementMarkupAccordingToOrderOfSiblings,
} from 'write-excel-file/utility';
import type { Datum } from '../../../../../schemas/finding.js';
import { UsageError } from '../../../io/errors.js';
import { count, ellipsize, formatCount } from '../../../io/words.js';
import type { RenderOptions, Report } from '../report.js';
import { columnsOf } from '../tables.js';
import { type Sheet, sheetsOf } from './sheets.js';

const SHEET_FILE = 'xl/worksheets/sheet{id}.xml';
const MAX_TEXT_LENGTH = 32_767;
const MAX_ROWS = 1_048_575;
const NARROWEST = 9;
const WIDEST = 60;
const SUMMARY_WIDTH = 130;
const SAMPLED_ROWS = 200;
/** Changes of this many percent get the full colour. */
const FULL_COLOUR_PERCENT = 25;
const FILLS = new Map([
  ['Better', '#C6EFCE'],
  ['Worse', '#FFC7CE'],
  ['warning', '#FFEB9C'],
  ['error', '#FFC7CE'],
]);

/** Text is always typed as text, so that no name from a trace becomes a formula. */
function cellOf(value: Datum | undefined, column: string): Cell {
  if (value === null || value === undefined) return null;
  if (typeof value === 'boolean') return { type: Boolean, value };
  if (typeof value === 'number') {
    const hasFraction = !Number.isInteger(value) && Math.abs(value) >= 0.001;
    return { type: Number, value, ...(hasFraction && { format: '#,##0.000' }) };
  }
  const text = ellipsize(String(value), MAX_TEXT_LENGTH);
  const fill = column === 'verdict' || column === 'severity' ? FILLS.get(text) : undefined;
  return {
    type: String,
    value: text,
    ...(fill && { backgroundColor: fill }),
    ...(column === 'summary' && { wrap: true }),
  };
}

function widthOf({ rows }: Sheet, column: string): number {
  if (column === 'summary') return SUMMARY_WIDTH;
  const lengths = rows
    .slice(0, SAMPLED_ROWS)
    .map(({ [column]: value }) => (typeof value === 'string' ? value.length : NARROWEST));
  // The filter's button takes room in the heading.
  return Math.min(WIDEST, Math.max(column.length + 2, ...lengths) + 2);
}

function colourScale(range: string): string {
  const stops = [-FULL_COLOUR_PERCENT, 0, FULL_COLOUR_PERCENT].map(
    (stop) => `<cfvo type="num" val="${stop}"/>`,
  );
  const colours = ['FFF8696B', 'FFFFFFFF', 'FF63BE7B'].map((colour) => `<color rgb="${colour}"/>`);
  const rule = `<cfRule type="colorScale" priority="1"><colorScale>${[...stops, ...colours].join('')}</colorScale></cfRule>`;
  return `<conditionalFormatting sqref="${range}">${rule}</conditionalFormatting>`;
}

/** Without it, pandas warns on every read. */
function withDefaultStyle(xml: string): string {
  const order = getOrderOfSiblings('xl/styles.xml', 'styleSheet')!;
  return [
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
  ].reduce(
    (content, element) =>
      insertElementMarkupAccordingToOrderOfSiblings(content, element, order, 'styleSheet'),
    xml,
  );
}

/** Filters, the red-white-green scale and hidden sheets, which the library leaves to its users. */
function finishing(sheets: readonly Sheet[]): Feature<Blob | Buffer | Stream> {
  const transform = (xml: string, { rows }: Sheet): string => {
    const columns = columnsOf(rows);
    if (rows.length === 0) return xml;
    const change = columns.indexOf('percent_change');
    const elements = [
      `<autoFilter ref="A1:${getCellAddress(rows.length, columns.length - 1)}"/>`,
      ...(change < 0
        ? []
        : [colourScale(`${getCellAddress(1, change)}:${getCellAddress(rows.length, change)}`)]),
    ];
    const order = getOrderOfSiblings(SHEET_FILE, 'worksheet')!;
    return elements.reduce(
      (content, element) =>
        insertElementMarkupAccordingToOrderOfSiblings(content, element, order, 'worksheet'),
      xml,
    );
  };
  const isHidden = (name: unknown): boolean =>
    sheets.some((sheet) => sheet.name === name && sheet.isHidden);
  return {
    files: {
      transform: {
        [SHEET_FILE]: {
          transform: (xml, _, { sheetIndex }) => transform(xml, sheets[sheetIndex]!),
        },
        'xl/styles.xml': { transform: withDefaultStyle },
        'xl/workbook.xml': {
          transformElementAttributes: (tag, attributes) =>
            tag === 'sheet' && isHidden(attributes.name)
              ? { ...attributes, state: 'hidden' }
              : attributes,
        },
      },
    },
  };
}

export async function xlsxReport(report: Report, options: RenderOptions): Promise<Uint8Array> {
  const sheets = sheetsOf(report, options);
  const contents = sheets.map((sheet) => {
    const { name, rows } = sheet;
    if (rows.length > MAX_ROWS) {
      throw new UsageError(
        `A sheet holds ${count(MAX_ROWS, 'row')}, and ${name} has ${formatCount(rows.length)}. Lower --max-rows.`,
      );
    }
    const columns = columnsOf(rows);
    const headings = columns.map((value): Cell => ({ type: String, value, fontWeight: 'bold' }));
    return {
      sheet: name,
      data: [headings, ...rows.map((row) => columns.map((column) => cellOf(row[column], column)))],
      columns: columns.map((column) => ({ width: widthOf(sheet, column) })),
      stickyRowsCount: 1,
    };
  });
  return writeXlsxFile(contents, { features: [finishing(sheets)] }).toBuffer();
}
