/** Reads JSON as profilers write it when they do not escape or check what they print. */
import { LIMITS } from '../../../io/limits.js';
import { matchAt } from '../../../io/words.js';

const STRICT_STRING = /"[^"\\]*(?:\\.[^"\\]*){0,10000}"/sy;
const NEXT_KEY = /[^"{}[\]]*"([^"\n]{0,200})"[^\w"{}[\],:]*:/y;
const SCALAR = /[^,}\]"\n]*/y;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
const FILLER = /[^\x21-\x7e]*/y;
/** Bounded, so that a long run of blanks or zeros does not make a search quadratic. */
const GAP = '[^\\x21-\\x7e]{0,100}';
/** What may follow a string's closing quote in an object, and what shows that the quote is missing. */
const AFTER_MEMBER = `(?:,${GAP})?(?:"[^"\\n,]{1,200}"${GAP}:|$)|\\}${GAP}(?:[,}\\]{]|$)`;
const UNCLOSED = `,${GAP}"[\\w ]{1,200}"${GAP}:|\\}?\\r?\\n[ \\t]{0,100}\\}`;
const AFTER_ITEM = `,${GAP}["[{\\d-]|\\]${GAP}(?:[,}\\]]|$)|$`;
/** A quote ends a string only if what follows it fits the place. */
const STRING_END = {
  '}': new RegExp(`"(?=${GAP}(?:${AFTER_MEMBER}))|(?=${UNCLOSED})`, 'g'),
  ']': new RegExp(`"(?=${GAP}(?:${AFTER_ITEM}))`, 'g'),
};

export interface LooseValue {
  /** Valid JSON with the numbers' own digits; undefined where the value is missing. */
  json: string | undefined;
  end: number;
}

/** The text between a string's quotes. One bad escape shows that its writer escaped nothing. */
export function unescapeLoosely(raw: string): string {
  const quotesEscaped = raw.replace(/\\.|"|[^\x20-\uffff]/gs, (token) =>
    token.length === 1 ? JSON.stringify(token).slice(1, -1) : token,
  );
  try {
    return Buffer.from(JSON.parse(`"${quotesEscaped}"`) as string).toString();
  } catch {
    return raw;
  }
}

function readString(text: string, at: number, closer: '}' | ']'): LooseValue {
  const strictEnd = at + (matchAt(STRICT_STRING, text, at)?.[0].length ?? 0);
  const isSound = strictEnd > at && matchAt(/\s*[,}\]]/y, text, strictEnd);
  const found = isSound ? { index: strictEnd - 1 } : matchAt(STRING_END[closer], text, at + 1);
  const end = found?.index ?? text.length;
  return {
    json: JSON.stringify(unescapeLoosely(text.slice(at + 1, end))),
    end: text[end] === '"' ? end + 1 : end,
  };
}

function readObject(text: string, start: number, depth: number): LooseValue {
  const members: string[] = [];
  let at = start + 1;
  for (let key; (key = matchAt(NEXT_KEY, text, at));) {
    const value = readValue(text, at + key[0].length, '}', depth + 1);
    members.push(`${JSON.stringify(unescapeLoosely(key[1]!))}: ${value.json ?? 'null'}`);
    at = value.end;
  }
  const closing = matchAt(/[^{}]*\}/y, text, at)?.[0].length ?? 0;
  return { json: `{${members.join(', ')}}`, end: at + closing };
}

function readArray(text: string, start: number, depth: number): LooseValue {
  const items: string[] = [];
  let at = start;
  do {
    const value = readValue(text, at + 1, ']', depth + 1);
    at = value.end + matchAt(FILLER, text, value.end)![0].length;
    if (value.json !== undefined || text[at] === ',') items.push(value.json ?? 'null');
  } while (text[at] === ',');
  return { json: `[${items.join(', ')}]`, end: text[at] === ']' ? at + 1 : at };
}

function readScalar(text: string, at: number): LooseValue {
  const [token] = matchAt(SCALAR, text, at)!;
  const word = /^.*[\x21-\x7e]/s.exec(token)?.[0] ?? '';
  const end = at + token.length;
  // The end of the text may have cut digits off.
  if (word === '' || end === text.length) return { json: undefined, end };
  const isJson = NUMBER.test(word) || /^(true|false|null)$/.test(word);
  return { json: isJson ? word : JSON.stringify(word), end };
}

function readValue(text: string, start: number, closer: '}' | ']', depth: number): LooseValue {
  const at = start + matchAt(FILLER, text, start)![0].length;
  if (depth > LIMITS.jsonDepth) return { json: undefined, end: at };
  if (text[at] === '{') return readObject(text, at, depth);
  if (text[at] === '[') return readArray(text, at, depth);
  if (text[at] !== '"') return readScalar(text, at);
  const isNextKey = matchAt(/"[\w ]+"\s*:/y, text, at) !== null;
  return isNextKey ? { json: undefined, end: at } : readString(text, at, closer);
}

/** Reads the value that begins at `at`, mending what it can. It never fails. */
export function readLooseValue(text: string, at = 0): LooseValue {
  return readValue(text, at, '}', 0);
}
