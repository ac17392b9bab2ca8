import { columnKey, type CsvHeader, findCsvHeader, isBlankRecord, readCsvRecords } from './csv.js';
import { plainSpanRows } from './plain-span-rows.js';
import type { Head, TraceReader } from './reader.js';
import { argsOf, findSpanColumns, SpanCollector } from './spans.js';
import { parseWholeNumber } from './numbers.js';

/** The apostrophe that keeps a spreadsheet from taking text for a formula. */
const FORMULA_GUARD = /^'(?='*[=+@\t\r-])/;
/** Not a spreadsheet's `#N/A`, `#REF!` or `####`, which stand where a value should. */
const COMMENT = /^\s*(\/\/|#(?!(N\/A|NV|\S+[!?]|#+)\s*$))/;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

function findHeader(head: Head): CsvHeader | undefined {
  return findCsvHeader(head, (keys) => findSpanColumns(keys) !== undefined);
}

function isJsonObject(text: string): boolean {
  try {
    return text.startsWith('{') && JSON.parse(text) !== null;
  } catch {
    return false;
  }
}

function cellToJson(name: string, cell: string): string {
  const isJson =
    name === 'args' ? isJsonObject(cell) : name !== 'api_name' && JSON_NUMBER.test(cell);
  return isJson ? cell : JSON.stringify(cell.replace(FORMULA_GUARD, ''));
}

/** An empty row, a comment, or the header again, as where files were joined. */
function holdsNoSpan(fields: readonly string[]): boolean {
  return (
    isBlankRecord(fields) ||
    COMMENT.test(fields[0] ?? '') ||
    findSpanColumns(fields.map(columnKey)) !== undefined
  );
}

export const spanCsvReader: TraceReader = {
  format: 'csv',
  description: 'CSV of spans, with the columns core, name, start and duration',
  revision: 2,
  detect: (head) => findHeader(head) !== undefined,

  async read(source, part, options) {
    const header = findHeader(source.head)!;
    const keys = header.names.map(columnKey);
    const columns = findSpanColumns(keys)!;
    const used = Object.values(columns);
    const needed = Math.max(...used) + 1;
    const extras = keys
      .map((key, index) => ({ key, index }))
      .filter(({ key, index }) => key !== '' && !used.includes(index));
    const groupMark = header.delimiter === ';' ? '.' : ',';
    const spans = new SpanCollector<string>(source, part, (cell) =>
      parseWholeNumber(cell, groupMark),
    );

    const addRecord = (fields: string[], line: number): void => {
      // `holdsNoSpan` is slow, so a row with all its fields and digits for a start is spared it.
      const isUsual =
        fields.length === keys.length &&
        fields[columns.start]!.charCodeAt(0) <= 0x39 &&
        fields[0]![0] !== '#';
      if ((!isUsual || fields[columns.start]!.trim() === '') && holdsNoSpan(fields)) return;
      if (fields.length < needed || (fields.length === needed && fields[needed - 1] === '')) {
        return spans.addShort(
          line,
          `it lacks a value for "${header.names[Math.min(fields.length, needed - 1)]}"`,
        );
      }
      if (
        fields.length > keys.length &&
        fields.slice(keys.length).some((field) => field.trim() !== '')
      ) {
        throw spans.refuse(
          line,
          `it has ${fields.length} fields, but the header has ${keys.length}`,
        );
      }
      if (fields[columns.name]![0] === "'")
        fields[columns.name] = fields[columns.name]!.replace(FORMULA_GUARD, '');
      const entries: [string, string][] = [];
      for (const { key, index } of extras) {
        const cell = fields[index]?.trim();
        if (cell) entries.push([key, cellToJson(key, cell)]);
      }
      spans.add(fields, columns, entries.length === 0 ? undefined : argsOf(entries), line);
    };
    const shortcut = plainSpanRows(header.delimiter, keys.length, columns, spans);
    await readCsvRecords(source, header, addRecord, shortcut);
    await spans.finish(options);
  },
};
