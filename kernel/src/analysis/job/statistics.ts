import { sum } from '../../io/totals.js';

export function mean(values: readonly number[]): number | null {
  return values.length === 0 ? null : sum(values) / values.length;
}

/** Of the population. */
export function deviation(values: readonly number[]): number | null {
  const centre = mean(values);
  return centre === null ? null : Math.sqrt(mean(values.map((value) => (value - centre) ** 2))!);
}

export function median(values: readonly number[]): number | null {
  const sorted = values.toSorted((left, right) => left - right);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

/** One field of `rows`, without its nulls. */
export function valuesOf<Key extends string>(
  rows: readonly Record<Key, number | null>[],
  key: Key,
): number[] {
  return rows.map((row): number | null => row[key]).filter((value) => value !== null);
}
