import { LAST_CYCLE } from '../time.js';

/**
 * A net's value: a number while all its bits are known and fit 53, or else text. Bits then begin
 * with `b`, a real with `r` and a string with `s`.
 */
export type Level = number | string;

export const UNKNOWN: Level = 'bx';

/** The value as an unsigned integer of any width, if it has no x or z. */
export function levelToInteger(level: Level): number | bigint | undefined {
  if (typeof level === 'number') return level;
  return /^b[01]+$/.test(level) ? BigInt(`0${level}`) : undefined;
}

/**
 * One spelling for each value. A VCD extends bits to the left, x with x, z with z and the rest with
 * 0, so what that would add is dropped. VHDL's weak L and H are 0 and 1, and PyMTL writes `0b` first.
 */
export function levelOfBits(written: string): Level {
  const bits = written
    .toLowerCase()
    .replace(/^0b/, '')
    .replaceAll('l', '0')
    .replaceAll('h', '1')
    .replace(/^(?:0+(?=[01])|x+(?=x)|z+(?=z))/, '');
  return bits.length <= 53 && /^[01]+$/.test(bits) ? parseInt(bits, 2) : `b${bits}`;
}

/** The value as an integer, if there is one, it has no x or z, and it fits the store. */
export function storedInteger(level: Level | undefined): number | bigint | null {
  const value = level === undefined ? undefined : levelToInteger(level);
  return value === undefined || value > LAST_CYCLE ? null : value;
}
