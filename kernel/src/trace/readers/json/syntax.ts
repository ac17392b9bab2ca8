/**
 * Checks JSON in place, without making a value. Each function takes the position of a token and gives
 * the position after it, or `INVALID`. The bytes must end in at least 8 zeros, which stop every loop.
 */
import { LIMITS } from '../../../io/limits.js';

const INVALID = -1;

const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const DOT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const SPACE = 0x20;
const BACKSLASH = 0x5c;
const DEEPEST = LIMITS.jsonDepth;

/** Four characters as `DataView.getInt32(at, true)` reads them. */
function word(text: string): number {
  return Buffer.from(text).readInt32LE();
}

const TRUE = word('true');
const FALS = word('fals');
const NULL = word('null');
const SIMPLE_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
/** A surrogate without its partner is refused by strict JSON readers, DuckDB among them. */
const UNICODE_ESCAPE = /^\\u(?:d[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}|(?!d[89a-f])[\da-f]{4})/i;

function isDigit(byte: number): boolean {
  return (byte - ZERO) >>> 0 < 10;
}

function skipSpace(bytes: Buffer, at: number): number {
  for (; ; at++) {
    const byte = bytes[at]!;
    if (byte > SPACE) return at;
    if (byte !== SPACE && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return at;
  }
}

function skipEscape(bytes: Buffer, at: number): number {
  if (SIMPLE_ESCAPES.has(bytes[at + 1]!)) return at + 2;
  const escape = UNICODE_ESCAPE.exec(bytes.toString('latin1', at, at + 12));
  return escape ? at + escape[0].length : INVALID;
}

/** Looks at four bytes at a time for a quote, a backslash or a control character. */
function skipString(bytes: Buffer, view: DataView, at: number): number {
  for (at++; ;) {
    const four = view.getInt32(at, true);
    // Flipping this bit moves the quote to 0x20 and keeps the control characters below it.
    const low = four ^ 0x02020202;
    const slashes = four ^ 0x5c5c5c5c;
    const found = (((low - 0x21212121) & ~low) | ((slashes - 0x01010101) & ~slashes)) & 0x80808080;
    if (found === 0) {
      at += 4;
      continue;
    }
    at += (31 - Math.clz32(found & -found)) >> 3;
    const byte = bytes[at];
    if (byte === QUOTE) return at + 1;
    if (byte !== BACKSLASH) return INVALID;
    at = skipEscape(bytes, at);
    if (at === INVALID) return INVALID;
  }
}

function skipDigits(bytes: Buffer, at: number): number {
  if (!isDigit(bytes[at]!)) return INVALID;
  do at++;
  while (isDigit(bytes[at]!));
  return at;
}

function skipNumber(bytes: Buffer, at: number): number {
  if (bytes[at] === MINUS) at++;
  at = bytes[at] === ZERO ? at + 1 : skipDigits(bytes, at);
  if (at !== INVALID && bytes[at] === DOT) at = skipDigits(bytes, at + 1);
  if (at === INVALID || (bytes[at]! | 0x20) !== 0x65) return at;
  const hasSign = bytes[at + 1] === MINUS || bytes[at + 1] === 0x2b;
  return skipDigits(bytes, at + (hasSign ? 2 : 1));
}

/** From the quote that opens a key to the first byte of its value. */
function skipKey(bytes: Buffer, view: DataView, at: number): number {
  if (bytes[at] !== QUOTE) return INVALID;
  at = skipString(bytes, view, at);
  return at === INVALID ? INVALID : skipColon(bytes, at);
}

function skipColon(bytes: Buffer, at: number): number {
  if (bytes[at] !== COLON) at = skipSpace(bytes, at);
  return bytes[at] === COLON ? skipSpace(bytes, at + 1) : INVALID;
}

function skipContainer(bytes: Buffer, view: DataView, at: number, depth: number): number {
  const closer = bytes[at] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
  at = skipSpace(bytes, at + 1);
  if (bytes[at] === closer) return at + 1;
  if (depth > DEEPEST) return INVALID;
  for (;;) {
    if (closer === CLOSE_BRACE) at = skipKey(bytes, view, at);
    if (at !== INVALID) at = skipValue(bytes, view, at, depth + 1);
    if (at === INVALID) return INVALID;
    if (bytes[at] !== COMMA) at = skipSpace(bytes, at);
    if (bytes[at] !== COMMA) return bytes[at] === closer ? at + 1 : INVALID;
    at = skipSpace(bytes, at + 1);
  }
}

function skipValue(bytes: Buffer, view: DataView, at: number, depth: number): number {
  const first = bytes[at]!;
  if (first === QUOTE) return skipString(bytes, view, at);
  if (first < COLON) return skipNumber(bytes, at);
  if (first === OPEN_BRACKET || first === OPEN_BRACE) return skipContainer(bytes, view, at, depth);
  const four = view.getInt32(at, true);
  if (four === TRUE || four === NULL) return at + 4;
  return four === FALS && bytes[at + 4] === 0x65 ? at + 5 : INVALID;
}

/**
 * V8 reads an exported binding again at each use, but compiles a module's own constants in. So these
 * travel in one object, which a hot loop's file unpacks at its top. That saves a fifth of the time.
 */
export const syntax = {
  INVALID,
  QUOTE,
  BACKSLASH,
  COMMA,
  DOT,
  ZERO,
  COLON,
  OPEN_BRACKET,
  CLOSE_BRACKET,
  OPEN_BRACE,
  CLOSE_BRACE,
  word,
  isDigit,
  skipSpace,
  skipString,
  skipKey,
  skipColon,
  skipValue,
} as const;
