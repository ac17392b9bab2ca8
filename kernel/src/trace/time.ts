import type { TimeUnit } from '../../../schemas/store.js';

/** A time or length, in cycles or any other unit: a number where that is exact. */
export type Cycles = number | bigint;

export const LAST_CYCLE = 2n ** 63n - 1n;

/** A number where that is exact. */
export function narrow(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function elapsed(start: Cycles, stop: Cycles): Cycles {
  if (typeof start === 'number' && typeof stop === 'number') return stop - start;
  return narrow(BigInt(stop) - BigInt(start));
}

/** The decimal places from a unit to microseconds. */
export const PLACES_TO_MICROSECONDS: Record<Exclude<TimeUnit, 'cycle'>, number> = {
  s: -6,
  ms: -3,
  us: 0,
  ns: 3,
  ps: 6,
  fs: 9,
};
