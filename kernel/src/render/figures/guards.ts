import { ellipsize } from '../../io/words.js';
import type { TransitionRow } from './transitions.js';

export interface GuardRoom {
  lines: number;
  /** Characters in a line. */
  length: number;
}

/** The terms of `a && (b || c)`. A guard with `||` or `?` outside brackets is one term. */
function conjuncts(guard: string): string[] {
  const terms: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of guard.matchAll(/&&|\|\||[?([{}\])]/g)) {
    if ('([{'.includes(mark)) depth++;
    else if (')]}'.includes(mark)) depth--;
    else if (depth === 0 && mark !== '&&') return [guard];
    else if (depth === 0) {
      terms.push(guard.slice(start, index).trim());
      start = index + mark.length;
    }
  }
  return [...terms, guard.slice(start).trim()].filter(Boolean);
}

function areOpposite(left: string, right: string): boolean {
  const negates = (one: string, other: string): boolean =>
    one === `!${other}` ||
    one === `!(${other})` ||
    (one.includes(' != ') && one.replace(' != ', ' == ') === other && !/[&|]{2}/.test(one));
  return negates(left, right) || negates(right, left);
}

/**
 * An override wins wherever it applies, so a chart need not repeat on every other arrow that it is
 * false. Overrides are taken from the simplest up, as one may itself exclude another.
 */
function withoutOverrides(row: TransitionRow, rows: TransitionRow[]): string[] {
  const overrides = rows
    .filter(
      (other) =>
        other.isOverride &&
        other !== row &&
        row.from.every((state) => other.from.includes(state) || other.to === state),
    )
    .map(({ guard }) => conjuncts(guard))
    .sort((left, right) => left.length - right.length);
  const excluded: string[] = [];
  const isImplied = (term: string): boolean => excluded.some((other) => areOpposite(term, other));
  for (const terms of overrides)
    excluded.push(terms.filter((term) => !isImplied(term)).join(' && '));
  return conjuncts(row.guard).filter((term) => !isImplied(term));
}

function withoutBrackets(term: string): string {
  return /^\([^()]*\)$/.test(term) ? term.slice(1, -1) : term;
}

function wrap(terms: string[], length: number): string[] {
  const lines: string[] = [];
  // Breaking after a logical operator keeps each comparison whole.
  for (const part of withoutBrackets(terms.join(' && ')).split(/(?<=&&|\|\|| [&|]) /)) {
    const joined = `${lines.at(-1)} ${part}`;
    if (lines.length > 0 && joined.length <= length) lines[lines.length - 1] = joined;
    else lines.push(part);
  }
  return lines;
}

/** The term that best tells a transition from the others out of its state. */
function tellingTerm(terms: string[], siblings: string[][]): string {
  const dullness = (term: string): number =>
    siblings.filter((other) => other.includes(term)).length +
    (term.startsWith('!(') ? 1.5 : term.startsWith('!') ? 0.5 : 0);
  return terms.reduce((best, term) => (dullness(term) <= dullness(best) ? term : best));
}

/**
 * The label of the arrow that stands for `group`, some of a machine's `rows`. A label that does not
 * say everything ends in the rows' numbers, which lead to the full text in the transition table.
 */
export function guardLines(
  group: TransitionRow[],
  rows: TransitionRow[],
  room: GuardRoom,
): string[] {
  const guards = group.map((row) => withoutOverrides(row, rows));
  const [terms] = guards;
  if (!terms || guards.some((each) => each.length === 0)) return [];
  const whole = guards.flatMap((each, position) =>
    wrap(each, room.length).map((line, number) =>
      position > 0 && number === 0 ? `or ${line}` : line,
    ),
  );
  if (whole.length <= room.lines && whole.every((line) => line.length <= room.length + 3))
    return whole;

  const numbers = `(${ellipsize(group.map(({ number }) => number).join(', '), 14)})`;
  if (room.lines === 0) return [numbers];
  const siblings = rows
    .filter((other) => !group.includes(other) && other.from[0] === group[0]?.from[0])
    .map(({ guard }) => conjuncts(guard));
  return [ellipsize(withoutBrackets(tellingTerm(terms, siblings)), room.length), `… ${numbers}`];
}
