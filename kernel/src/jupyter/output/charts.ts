// Vega-Lite specs as a notebook's code writes them.
import { asRows } from '../../api/tables.js';
import { UserError } from '../../io/errors.js';
import { count, formatCount } from '../../io/words.js';

/** A chart's rows are stored in the notebook, and drawn one by one. */
const MAX_CHART_ROWS = 50_000;
const VEGA_LITE_KEYS = ['mark', 'layer', 'concat', 'hconcat', 'vconcat', 'facet', 'repeat'];

export function isVegaLite(value: object): boolean {
  const { $schema } = value as { $schema?: unknown };
  if (typeof $schema === 'string') return $schema.includes('vega-lite');
  return 'data' in value && VEGA_LITE_KEYS.some((key) => key in value);
}

/** A spec as JSON: tables become inline rows, wherever they stand, and BigInts numbers. */
export function inlineData(spec: object): Record<string, unknown> {
  const replace = (key: string, value: unknown): unknown => {
    if (typeof value === 'bigint') return Number(value);
    const table = key === 'data' || key === 'values' ? asRows(value) : undefined;
    if (!table) return value;
    if (table.length > MAX_CHART_ROWS) {
      throw new UserError(
        `The chart has ${count(table.length, 'row')}, and the limit is ${formatCount(MAX_CHART_ROWS)}. Aggregate or sample them in the query.`,
      );
    }
    return key === 'data' ? { values: table.take() } : table.take();
  };
  return JSON.parse(
    JSON.stringify(spec, function (this: Record<string, unknown>, key, value: unknown) {
      // Read from the holder, because Arrow's `toJSON` has already been applied to `value`.
      return asRows(this[key]) ? replace(key, this[key]) : replace(key, value);
    }),
  ) as Record<string, unknown>;
}

export function chartTitle({ title, description }: Record<string, unknown>): string {
  const text: unknown = (title as { text?: unknown } | undefined)?.text ?? title ?? description;
  return [text]
    .flat()
    .filter((line) => typeof line === 'string')
    .join(' ');
}
