import type { DataRow } from '../../../schemas/finding.js';
import { sum, sumOf } from '../io/totals.js';

export function mean(values: readonly number[]): number | null {
  return values.length === 0 ? null : sum(values) / values.length;
}

/** Of the population. */
export function deviation(values: readonly number[]): number | null {
  const centre = mean(values);
  return centre === null ? null : Math.sqrt(mean(values.map((value) => (value - centre) ** 2))!);
}

/** Interpolated between the two nearest values, of which there must be at least one. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((left, right) => left - right);
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)]!;
  const above = sorted[Math.ceil(place)]!;
  return below + (above - below) * (place % 1);
}

export function median(values: readonly number[]): number | null {
  return values.length === 0 ? null : quantile(values, 0.5);
}

/** One field of `rows`, without its nulls. */
export function valuesOf<Key extends string>(
  rows: readonly Record<Key, number | null>[],
  key: Key,
): number[] {
  return rows.map((row): number | null => row[key]).filter((value) => value !== null);
}

/** Null where the whole is 0. */
export function ratio(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}

/** The mean of a column of numbers, over at least one row. */
export function meanOf(rows: readonly DataRow[], column: string): number {
  return sumOf(rows, (row) => row[column] as number) / rows.length;
}

/** Whether a column has more than one value. */
export function varies(rows: readonly DataRow[], column: string): boolean {
  return new Set(rows.map((row) => row[column])).size > 1;
}
