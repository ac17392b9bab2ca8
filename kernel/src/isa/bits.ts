import type { BitRange } from '../../../schemas/isa.js';

export function widthOf({ msb, lsb }: BitRange): number {
  return msb - lsb + 1;
}

export function ones(width: number): bigint {
  return (1n << BigInt(Math.max(width, 0))) - 1n;
}

/** The range's bits in place; none when it is reversed. */
export function maskOf(range: BitRange): bigint {
  return ones(widthOf(range)) << BigInt(range.lsb);
}

export function maskOfAll(ranges: readonly BitRange[]): bigint {
  return ranges.reduce((mask, range) => mask | maskOf(range), 0n);
}

export function extract(word: bigint, range: BitRange): bigint {
  return (word & maskOf(range)) >> BigInt(range.lsb);
}

export function fits(value: bigint, width: number): boolean {
  return value >= 0n && value <= ones(width);
}

/** The runs of set bits, highest first. */
export function runsOf(mask: bigint): BitRange[] {
  const digits = mask.toString(2);
  return [...digits.matchAll(/1+/g)].map(({ 0: run, index }) => ({
    msb: digits.length - 1 - index,
    lsb: digits.length - index - run.length,
  }));
}

/** `7:4`, or `3` for one bit. */
export function rangeText({ msb, lsb }: BitRange): string {
  return msb === lsb ? String(msb) : `${msb}:${lsb}`;
}

/** `bit 3` or `bits 7:4, 1`. */
export function bitsText(mask: bigint): string {
  const isOne = (mask & (mask - 1n)) === 0n;
  return `${isOne ? 'bit' : 'bits'} ${runsOf(mask).map(rangeText).join(', ')}`;
}

/** Upper-case digits, as many as `width` bits take. */
export function hexDigits(value: bigint | string | number, width: number = 0): string {
  const digits = BigInt(value).toString(16).toUpperCase();
  return digits.padStart(Math.ceil(width / 4), '0');
}

export function hex(value: bigint | string | number, width: number = 0): string {
  return `0x${hexDigits(value, width)}`;
}
