/** Numbers from their digits, so that none is rounded on the way. */
import type { Cycles } from '../time.js';

const DECIMAL = /^([+-]?)(\d{0,40})(?:\.(\d{0,40}))?(?:e([+-]?\d{1,2}))?$/i;

/** A whole number that is not negative, written bare or quoted; undefined for anything else. */
export function asCount(value: unknown): Cycles | undefined {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && value >= 0 ? value : undefined;
  if (typeof value !== 'string' || !/^\d{1,40}$/.test(value)) return undefined;
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
}

/** A decimal number times `10 ** places`, from its digits, to the nearest whole number. */
export function scaleDecimal(text: string, places: number): bigint | undefined {
  const [, sign, whole = '', fraction = '', exponent = 0] = DECIMAL.exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  const shift = places + Number(exponent) - fraction.length;
  const unit = 10n ** BigInt(Math.abs(shift));
  const digits = BigInt(whole + fraction);
  const scaled = shift >= 0 ? digits * unit : (digits + unit / 2n) / unit;
  return sign === '-' ? -scaled : scaled;
}

function plainDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 15) return undefined;
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** `1.2345E+4` is exact, but `1.23E+11` is what a spreadsheet left of a longer number. */
function fromScientific(text: string): string | undefined {
  const [, whole, fraction = '', exponent] = /^(\d+)(?:[.,](\d+))?e\+?(\d{1,2})$/i.exec(text) ?? [];
  const places = Number(exponent);
  const isExact = fraction.length >= places && /^0*$/.test(fraction.slice(places));
  return isExact ? `${whole}${fraction.slice(0, places)}` : undefined;
}

/**
 * A count as a testbench or a spreadsheet writes it, or undefined. `groupMark` is the one of `.` and
 * `,` that may group thousands; `1.000` with any other is ambiguous, and so refused.
 */
export function parseWholeNumber(cell: string, groupMark: '.' | ','): Cycles | undefined {
  const plain = plainDigits(cell);
  if (plain !== undefined) return plain;
  const text = cell
    .normalize('NFKC')
    .trim()
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/^\+/, '');
  if (/^0x[\da-f]{1,16}$/i.test(text)) return asCount(BigInt(text).toString());
  const grouped = new RegExp(
    `^\\d{1,3}(?:[ '’_${groupMark}]\\d{2,3})*[ '’_${groupMark}]\\d{3}(?!\\d)`,
  );
  const digits = text
    .replace(grouped, (groups) => groups.replace(/\D/g, ''))
    .replace(/^(\d+)[.,](?:0{1,2}|0{4,})$/, '$1');
  return asCount(fromScientific(digits) ?? digits);
}
