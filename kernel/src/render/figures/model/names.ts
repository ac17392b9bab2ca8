import { groupBy } from '../../../io/groups.js';
import { sumOf } from '../../../io/totals.js';
import { ellipsize } from '../../../io/words.js';
import { figureWords, type Label } from './words.js';

/** Direction marks that say nothing about what a signal is: `i_data`, `IN_data`. */
const DIRECTION_PREFIX = /^(i|o|io|in|out|s|m|w|r)_(?=.)/i;

/** The leading word of a signal's name, with any direction mark before it. */
export function leadingWord(name: string): string {
  const mark = DIRECTION_PREFIX.exec(name)?.[0] ?? '';
  return mark + (name.slice(mark.length).split(/(?<=.)_/)[0] ?? '');
}

/** One name for several: `instr_rdata_*`. They must share a leading word. */
function familyName(names: readonly string[]): string {
  const [first = '', ...rest] = names;
  if (rest.length === 0) return first;
  const words = first.split('_');
  let shared = 1;
  while (shared < words.length && rest.every((name) => name.split('_')[shared] === words[shared]))
    shared++;
  const stem = words.slice(0, shared).join('_');
  return names.includes(stem) ? `${stem}*` : `${stem}_*`;
}

export interface NameFamily {
  name: string;
  members: string[];
}

/** Gathers names by their common prefix, in order of first appearance. */
export function nameFamilies(names: Iterable<string>): NameFamily[] {
  return [...groupBy(new Set(names), leadingWord).values()].map((members) => ({
    name: familyName(members),
    members,
  }));
}

/** At most `limit` lines for a list of names, with names that share a prefix written once. */
export function summariseNames(names: string[], limit: number, length: number): Label[] {
  if (names.length <= Math.min(limit, 2)) return names.map((name) => ellipsize(name, length));
  const families = nameFamilies(names);
  if (families.length <= limit) return families.map(({ name }) => ellipsize(name, length));
  const shown = families
    .toSorted((left, right) => right.members.length - left.members.length)
    .slice(0, limit - 1);
  if (shown.length === 0) return [figureWords.signals(names.length)];
  const rest = names.length - sumOf(shown, ({ members }) => members.length);
  return [...shown.map(({ name }) => ellipsize(name, length)), figureWords.more(rest)];
}

/** ` ×4`, ` ×N` for a number that is unknown or zero by default, or nothing for one copy. */
export function copiesMark(count: number | null): string {
  return count === 1 ? '' : ` ×${count || 'N'}`;
}
