import { stringifyJson } from '../../io/json.js';
import { columnKey } from './csv.js';
import { asCount, parseExactJson } from './exact-json.js';
import type { TraceReader } from './reader.js';
import { LINE_END, lineBatches } from './source.js';
import { argsOf, findSpanColumns, SpanCollector, type SpanColumns } from './spans.js';

function parseRecord(line: string): Record<string, unknown> | undefined {
  try {
    const value = parseExactJson(line);
    return typeof value === 'object' && value !== null
      ? (value as Record<string, unknown>)
      : undefined;
  } catch {
    return undefined;
  }
}

/** The keys of a record, and what they mean. Most files have one layout throughout. */
interface Layout {
  keys: string[];
  columns: SpanColumns;
  extras: number[];
}

function layoutOf(keys: string[]): Layout | undefined {
  const columns = findSpanColumns(keys.map(columnKey));
  const used = Object.values(columns ?? {});
  return (
    columns && { keys, columns, extras: [...keys.keys()].filter((index) => !used.includes(index)) }
  );
}

export const spanLinesReader: TraceReader = {
  format: 'jsonl',
  description: 'JSON Lines with the same keys',
  revision: 1,
  detect: ({ text }) =>
    layoutOf(Object.keys(parseRecord(text.trimStart().split(LINE_END, 1)[0] ?? '') ?? {})) !==
    undefined,

  async read(source, part, options) {
    const spans = new SpanCollector<unknown>(source, part, asCount);
    let layout: Layout | undefined;
    let line = 0;
    for await (const lines of lineBatches(source)) {
      for (const text of lines) {
        line++;
        if (text.trim() === '') continue;
        const record = parseRecord(text);
        if (!record) {
          spans.addShort(line, 'it is not a whole JSON object');
          continue;
        }
        const keys = Object.keys(record);
        if (
          layout?.keys.length !== keys.length ||
          layout.keys.some((key, index) => key !== keys[index])
        ) {
          layout = layoutOf(keys);
        }
        if (!layout) throw spans.refuse(line, 'a span needs the keys name, start and duration');
        const values = Object.values(record);
        const extras = layout.extras
          .filter((index) => values[index] !== null)
          .map((index): [string, string] => [keys[index]!, stringifyJson(values[index])]);
        spans.add(values, layout.columns, extras.length === 0 ? undefined : argsOf(extras), line);
      }
    }
    await spans.finish(options);
  },
};
