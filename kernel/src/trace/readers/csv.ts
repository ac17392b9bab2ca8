import { UserError } from '../../io/errors.js';
import type { Head, Source } from './reader.js';
import { LINE_END, lineBlocks } from './text.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** A title, notes or Excel's `sep=` may stand above the header. */
const HEADER_WITHIN_LINES = 30;
const MAX_RECORD_LENGTH = 1 << 20;
const SPARE_BYTES = 32;
export const LINE_FEED = 0x0a;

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

/** The column of the first spelling that `keys` has, or -1. */
export function findColumn(keys: readonly string[], spellings: readonly string[]): number {
  return spellings.map((key) => keys.indexOf(key)).find((index) => index >= 0) ?? -1;
}

/** DOS ends a file with Ctrl-Z. */
export function isBlankRecord(fields: readonly string[]): boolean {
  return fields.every((field) => field.replace('\x1a', '').trim() === '');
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

/**
 * Offered the line that starts at `from`, with a byte for each character. A line feed ends it, and
 * `SPARE_BYTES` may be read beyond that. It gives the place of that line feed if it has dealt with
 * the line, and otherwise -1.
 */
export type LineShortcut = (view: DataView, from: number) => number;

/**
 * Calls `onRecord` for each record below the header that `shortcut` does not take, with the line on
 * which it begins.
 */
export async function readCsvRecords(
  source: Source,
  header: CsvHeader,
  onRecord: (fields: string[], line: number) => void,
  shortcut?: LineShortcut,
): Promise<void> {
  let line = 0;
  let open: { text: string; line: number } | undefined;
  const unclosed = (at: number): UserError =>
    new UserError(
      `${source.path}:${at}: a quote opens here and never closes. Close it, or remove it.`,
    );
  const readLine = (text: string): void => {
    const record = open ? `${open.text}\n${text}` : text;
    const first = open?.line ?? line;
    const fields = open && !text.includes('"') ? undefined : splitRecord(record, header.delimiter);
    open = fields ? undefined : { text: record, line: first };
    if (fields) onRecord(fields, first);
    else if (record.length > MAX_RECORD_LENGTH) throw unclosed(first);
  };
  let view = new DataView(new ArrayBuffer(0));
  const readBlock = (block: string): void => {
    if (shortcut) {
      const needed = block.length + 1 + SPARE_BYTES;
      if (view.byteLength < needed) view = new DataView(new ArrayBuffer(2 * needed));
      Buffer.from(view.buffer).write(block.replace(/[\u0100-\uffff]/g, '?'), 'latin1');
      view.setUint8(block.length, LINE_FEED);
    }
    for (let from = 0, end; from <= block.length; from = end + 1) {
      const isRecord = ++line > header.line;
      end = shortcut && isRecord && !open ? shortcut(view, from) : -1;
      if (end >= 0) continue;
      end = block.indexOf('\n', from);
      if (end < 0) end = block.length;
      if (isRecord) readLine(block.slice(from, end));
    }
  };
  for await (const block of lineBlocks(source, () => line)) readBlock(block);
  if (open) throw unclosed(open.line);
}
