import type { Cycles } from '../npu-events.js';
import { asCount } from './exact-json.js';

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
