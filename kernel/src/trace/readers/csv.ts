import { UserError } from '../../io/errors.js';
import type { Head, Source } from './reader.js';
import { LINE_END, lineBatches } from './source.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** A title, notes or Excel's `sep=` may stand above the header. */
const HEADER_WITHIN_LINES = 30;
const LONGEST_RECORD = 1 << 20;

export interface CsvHeader {
  delimiter: string;
  line: number;
  /** Trimmed, but otherwise as written. */
  names: string[];
}

/** `Start (cycles)` and `startCycles` both give `start_cycles`. */
export function columnKey(name: string): string {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])/g, '_')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '');
}

/** Undefined while a quoted field is still open at the end of `text`. */
function splitRecord(text: string, delimiter: string): string[] | undefined {
  const fields: string[] = [];
  for (let at = 0; at <= text.length;) {
    let field = '';
    let opening = at;
    while (text[opening] === ' ') opening++;
    for (; text[opening] === '"'; opening = at) {
      const closing = text.indexOf('"', opening + 1);
      if (closing < 0) return undefined;
      at = closing + 1;
      // A doubled quote closes the field and opens it again.
      field += text.slice(opening + 1, text[at] === '"' ? at : closing);
    }
    const next = text.indexOf(delimiter, at);
    const end = next < 0 ? text.length : next;
    fields.push(field + text.slice(at, end));
    at = end + 1;
  }
  return fields;
}

/** The first line whose column keys `accepts`, under any usual delimiter. */
export function findCsvHeader(
  { text }: Head,
  accepts: (keys: string[]) => boolean,
): CsvHeader | undefined {
  for (const [index, line] of text.split(LINE_END, HEADER_WITHIN_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = splitRecord(line, delimiter)?.map((name) => name.trim()) ?? [];
      if (accepts(names.map(columnKey))) return { delimiter, line: index + 1, names };
    }
  }
  return undefined;
}

/** Calls `onRecord` for each record below the header, with the line on which it begins. */
export async function readCsvRecords(
  source: Source,
  header: CsvHeader,
  onRecord: (fields: string[], line: number) => void,
): Promise<void> {
  let line = 0;
  let open: { text: string; line: number } | undefined;
  const unclosed = (at: number): UserError =>
    new UserError(
      `${source.path}:${at}: a quote opens here and never closes. Close it, or remove it.`,
    );
  for await (const lines of lineBatches(source)) {
    for (const text of lines) {
      if (++line <= header.line) continue;
      const record = open ? `${open.text}\n${text}` : text;
      const first = open?.line ?? line;
      const fields =
        open && !text.includes('"') ? undefined : splitRecord(record, header.delimiter);
      open = fields ? undefined : { text: record, line: first };
      if (fields) onRecord(fields, first);
      else if (record.length > LONGEST_RECORD) throw unclosed(first);
    }
  }
  if (open) throw unclosed(open.line);
}
