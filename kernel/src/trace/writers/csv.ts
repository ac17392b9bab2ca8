import { writeFile } from 'node:fs/promises';
import { stringifyJson } from '../../io/json.js';
import type { SpanStream, TraceWriter } from './spans.js';

const LIKE_A_FORMULA = /^'*[=+@\t\r-]/;
const NEEDS_QUOTES = /[",\r\n]|^[\s#]|\s$/;

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvField(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value !== 'string' && typeof value !== 'object') return `${value as number}`;
  const plain = typeof value === 'string' ? value : stringifyJson(value);
  const text = LIKE_A_FORMULA.test(plain) ? `'${plain}` : plain;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(values: readonly unknown[]): string {
  return `${values.map(csvField).join(',')}\n`;
}

async function* csvText(spans: SpanStream): AsyncGenerator<string> {
  const { npu, unit, partNames } = spans;
  const suffix = unit === 'cycle' ? '' : `_${unit}`;
  yield `${npu ? 'core' : 'part,track,category'},name,start${suffix},duration${suffix},args\n`;
  for await (const batch of spans.batches()) {
    yield batch
      .map(({ part, track, core, category, name, start, duration, args }) =>
        csvLine(
          npu
            ? [core, name, start, duration, args]
            : [partNames[part], track, category, name, start, duration, args],
        ),
      )
      .join('');
  }
}

export const csvWriter: TraceWriter = {
  format: 'csv',
  extension: '.csv',
  write: (spans, file) => writeFile(file, csvText(spans)),
};
