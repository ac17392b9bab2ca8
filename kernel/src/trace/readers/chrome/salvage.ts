/**
 * Reads events out of damaged text. Quotes and braces cannot be trusted there, so it goes by the
 * few keys that an event can have: a value is whatever lies between one of them and the next.
 */
import { matchAt } from '../../../io/words.js';
import { readLooseValue, unescapeLoosely } from '../json/loose.js';

const KEYS = ['ph', 'cat', 'name', 'pid', 'tid', 'ts', 'dur', 'args'] as const;
type Key = (typeof KEYS)[number];

const STRAY = '[^\\x21-\\x7e]*';
const STRAY_BYTES = /[^\x20-\x7e]/g;
const SPELLINGS = KEYS.map((key) => [...key].join(STRAY)).join('|');
/** One of a key's quotes may be missing, or else its colon. */
const ANCHOR = new RegExp(
  `(?:"|(?<=[,{]\\s{0,40}))${STRAY}(${SPELLINGS})${STRAY}"${STRAY}:|"(${SPELLINGS})(?::|"(?=\\s*["\\d{]))`,
  'g',
);
const SOUND_STRING =
  /^"([^"\\]*(?:\\.[^"\\]*){0,10000})"(?=[^\x21-\x7e]*(?:,\s*(?:$|"[\w ]+"\s*:)|\}[^"]*$|\}\s*\]|$))/s;
/** Digits count only if something that ends a value follows them. */
const NUMBER =
  /^(?:[^\d",]{1,80}\s)?"?([+-]?[\d.]+(?:e[+-]?\d+)?)(?:"|(?=[^\x21-\x7e]*[,}]|\s+(?![\s\d.])))/i;
/** A name with whole objects in it, whose keys are not the event's. */
const NAME_WITH_JSON = /\s*"[^{}"]*(?:\{[^{}]*\}[^{}"]*){1,20}"(?=\s*[,}])/y;
const LIST_END = /^[^\x21-\x7e]*(?:\}\s*)?(?:,\s*)?\]/;

export interface SalvagedEvent {
  /** Where its text begins. */
  start: number;
  /** Plain text, apart from `args`, which is JSON. A value that cannot be read is undefined. */
  fields: Partial<Record<Key, string | undefined>>;
  /** The list of events seems to end after this one. */
  isLast: boolean;
}

interface Anchor {
  key: Key;
  start: number;
  end: number;
}

function findAnchor(text: string, from: number): Anchor | undefined {
  const found = matchAt(ANCHOR, text, from);
  if (!found) return undefined;
  const key = (found[1] ?? found[2]!).replace(/[^a-z]/g, '') as Key;
  return { key, start: found.index, end: found.index + found[0].length };
}

function decode(latin1: string): string {
  return Buffer.from(latin1, 'latin1').toString();
}

/** A value, and the text that follows it. `isBounded` says that another key comes next. */
function readText(raw: string, isBounded: boolean): [value: string | undefined, rest: string] {
  const sound = SOUND_STRING.exec(raw);
  if (sound) return [unescapeLoosely(decode(sound[1]!)), raw.slice(sound[0].length)];
  const closing = raw.lastIndexOf('"');
  const first = raw.indexOf('"');
  const opening = first < closing ? first + 1 : 0;
  if (closing > 0) {
    return [unescapeLoosely(decode(raw.slice(opening, closing))), raw.slice(closing + 1)];
  }
  const unclosed = isBounded ? /^"(.+),\s*$/s.exec(raw) : null;
  return unclosed ? [unescapeLoosely(decode(unclosed[1]!)), ''] : [undefined, raw];
}

function readField(key: Key, text: string, isBounded: boolean): [string | undefined, string] {
  const raw = text.replace(/^[^\x21-\x7e]+/, '');
  const isTime = key === 'ts' || key === 'dur';
  if (isTime || ((key === 'pid' || key === 'tid') && !raw.startsWith('"'))) {
    const number = NUMBER.exec(isBounded ? `${raw},` : raw);
    return [number?.[1], raw.slice(number?.[0].length)];
  }
  const [value, rest] = readText(raw, isBounded);
  return [key === 'name' ? value : value?.replace(STRAY_BYTES, ''), rest];
}

/** A repeated key may also be part of a name that holds JSON of its own. */
function beginsAnother(text: string, { key, start }: Anchor, { fields }: SalvagedEvent): boolean {
  const before = text.slice(Math.max(0, start - 80), start);
  const hasTimes = 'ph' in fields && 'ts' in fields;
  if (/[}\n][\s,]*\{\s*$/.test(before) && (hasTimes || key in fields)) return true;
  return key in fields && (key === 'ph' || hasTimes || /,\s*\{\s*$/.test(before));
}

/** Where `args` must end at the latest: an unclosed string in it must not swallow later events. */
function argsLimit(text: string, from: number): number {
  const nextEvent =
    /(?<=[},\n]\s{0,80})\{\s*"(?:ph|name|cat|pid|ts)"\s*:[^{}]*"(?:ph|ts)"\s*:|"ph"\s*:/g;
  const opening = matchAt(/\s*\{?/y, text, from)![0];
  return matchAt(nextEvent, text, from + opening.length)?.index ?? text.length;
}

/** `text` has one character a byte. The keys that follow the list of events are passed over. */
export function salvageEvents(text: string): SalvagedEvent[] {
  const events: SalvagedEvent[] = [];
  let event: SalvagedEvent | undefined;
  for (let anchor = findAnchor(text, 0); anchor;) {
    if (!event || event.isLast || beginsAnother(text, anchor, event)) {
      const opening = /\{\s*$/.exec(text.slice(Math.max(0, anchor.start - 80), anchor.start));
      event = { start: anchor.start - (opening?.[0].length ?? 0), fields: {}, isLast: false };
      events.push(event);
    }
    const { key, end } = anchor;
    let rest: string;
    if (key === 'args') {
      const args = readLooseValue(text.slice(end, argsLimit(text, end)));
      event.fields.args = args.json?.startsWith('{') ? decodeArgs(text, end, args.end) : undefined;
      anchor = findAnchor(text, end + args.end);
      rest = text.slice(end + args.end, anchor?.start);
    } else {
      event.fields[key] = undefined;
      const embedded = key === 'name' ? matchAt(NAME_WITH_JSON, text, end) : null;
      anchor = findAnchor(text, end + (embedded?.[0].length ?? 0));
      while (anchor && anchor.key in event.fields && !beginsAnother(text, anchor, event)) {
        anchor = findAnchor(text, anchor.end);
      }
      const isBounded = anchor !== undefined && !beginsAnother(text, anchor, event);
      [event.fields[key], rest] = readField(key, text.slice(end, anchor?.start), isBounded);
    }
    event.isLast = LIST_END.test(rest);
  }
  const listEnd = events.findIndex(({ isLast }) => isLast);
  return events.filter(({ fields }, index) => listEnd < 0 || index <= listEnd || 'ts' in fields);
}

function decodeArgs(text: string, start: number, length: number): string | undefined {
  return readLooseValue(decode(text.slice(start, start + length))).json;
}
