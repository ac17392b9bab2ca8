import { writeFile } from 'node:fs/promises';
import { csvTextField } from '../../../../schemas/display/csv.js';
import { stringifyJson } from '../../io/json.js';
import type { SpanStream, TraceWriter } from './spans.js';

export function csvField(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value !== 'string' && typeof value !== 'object') return `${value as number}`;
  return csvTextField(typeof value === 'string' ? value : stringifyJson(value));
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
