import { nestsDeeperThan, stringifyJson } from '../../io/json.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { columnKey } from './csv.js';
import { parseExactJson } from './json/exact.js';
import { asCount } from './numbers.js';
import type { TraceReader } from './reader.js';
import { argsOf, findSpanColumns, SpanCollector, type SpanColumns } from './spans.js';
import { LINE_END, lineBatches } from './text.js';

/** Comments, and the brackets of a JSON array that has one object a line. */
const NO_RECORD = /^\s*(?:$|#|\/\/|[[\]]\s*$|```)/;

function parseRecord(line: string): Record<string, unknown> | undefined {
  const text = line.trimEnd();
  try {
    const value = parseExactJson(text.endsWith(',') ? text.slice(0, -1) : text);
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
  description: 'JSON Lines of spans, with the keys core, name, start and duration',
  revision: 2,
  detect({ text }) {
    const first = text.split(LINE_END).find((line) => !NO_RECORD.test(line)) ?? '';
    return layoutOf(Object.keys(parseRecord(first) ?? {})) !== undefined;
  },

  async read(source, part, options) {
    const spans = new SpanCollector<unknown>(source, part, asCount);
    let layout: Layout | undefined;
    let line = 0;
    for await (const lines of lineBatches(source)) {
      for (const text of lines) {
        line++;
        if (NO_RECORD.test(text)) continue;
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
        if (layout.extras.some((index) => nestsDeeperThan(LIMITS.jsonDepth, values[index])))
          throw spans.refuse(
            line,
            `a value nests deeper than the limit of ${limitText('jsonDepth')}`,
          );
        const extras = layout.extras
          .filter((index) => values[index] !== null)
          .map((index): [string, string] => [keys[index]!, stringifyJson(values[index])]);
        spans.add(values, layout.columns, extras.length === 0 ? undefined : argsOf(extras), line);
      }
    }
    await spans.finish(options);
  },
};
