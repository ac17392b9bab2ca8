/** Turns a condition in the source into a guard, putting in what is known in one state. */
import { sumOf } from '../../io/totals.js';
import { evaluate, matches, typeOf } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { isTrue, orNull } from '../constants/value.js';
import type { Expression } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';
import { and, FALSE, fromBoolean, negate, or, TRUE } from './logic.js';
import { type Constant, constantOf, isFixed, unwrap } from './variables.js';

/** One value that a signal can have, and when. Without `constant`, `truth` says when it is not zero. */
export interface Possibility {
  guard: Expression;
  constant?: Constant;
  truth: () => Expression;
}

/** What is known at one place in the logic, in one state. */
export interface Knowledge {
  scope: Scope;
  /** Signals held at a level, as resets are. */
  levels: ReadonlyMap<string, boolean>;
  /** Undefined for a signal that does not depend on the state. */
  possibilities(signal: Expression): Possibility[] | undefined;
  /** A test of such a signal is spelled out, since its name would say nothing. */
  carriesState(signal: Expression): boolean;
  /** The guard to use for `test`, given that in this state it means `formula`. */
  abbreviate(test: Expression, formula: Expression): Expression;
}

function widthOf(expression: Expression, scope: Scope): number | null {
  if (expression.kind === 'inside') return 1;
  if (expression.kind === 'name' && !scope.lookup(expression.name, expression.package)) return 1;
  return orNull(() => typeOf(expression, scope).width);
}

/** Decides an expression whose signals all have one known value. */
function decide(atom: Expression, known: Knowledge): Expression {
  const scope = known.scope.child();
  let substituted = 0;
  const closed = rewrite(atom, (each) => {
    const [only, ...others] = known.possibilities(each) ?? [];
    if (!only?.constant?.value || others.length > 0) return undefined;
    const name = `$${substituted++}`;
    scope.set(name, only.constant.value);
    return { kind: 'name', name };
  });
  // State encodings may be parameters; any other test of a parameter stays as it is written.
  if (substituted === 0 && !isFixed(atom, scope)) return atom;
  const holds = orNull(() => isTrue(evaluate(closed, scope)));
  return holds === null ? atom : fromBoolean(holds);
}

function constantMatches(
  constant: Constant,
  label: Expression,
  known: Knowledge,
): boolean | undefined {
  if (constant.value) {
    const scope = known.scope.child();
    scope.set('$0', constant.value);
    const holds = orNull(() => matches({ kind: 'name', name: '$0' }, label, scope));
    if (holds !== null) return holds;
  }
  const other = constantOf(label, known.scope, null);
  return other && (other.name !== undefined || constant.name === undefined)
    ? other.key === constant.key
    : undefined;
}

/** Splits `{a, b} == 2'b1?` into a test for each part. */
function splitConcatenation(
  parts: Expression[],
  label: Expression,
  known: Knowledge,
): Expression | undefined {
  if (label.kind === 'concat' && !label.count && label.parts.length === parts.length) {
    return and(...parts.map((part, index) => equality(part, label.parts[index]!, known)));
  }
  const value = label.kind === 'number' ? orNull(() => evaluate(label, known.scope)) : null;
  const widths = parts.map((part) => widthOf(part, known.scope));
  if (value?.kind !== 'integer' || widths.includes(null)) return undefined;
  let shift = sumOf(widths, (width) => width!);
  const tests = parts.map((part, index) => {
    const digits = Array.from({ length: widths[index]! }, () => BigInt(--shift)).map((bit) =>
      (value.unknown >> bit) & 1n ? '?' : (value.bits >> bit) & 1n,
    );
    return equality(part, { kind: 'number', text: `${digits.length}'b${digits.join('')}` }, known);
  });
  return and(...tests);
}

function equality(subject: Expression, label: Expression, known: Knowledge): Expression {
  const atom: Expression =
    label.kind === 'range'
      ? { kind: 'inside', subject, set: [label] }
      : { kind: 'binary', operator: '==', left: subject, right: label };
  if (label.kind === 'number' && /'b[?xz]+$/i.test(label.text)) return TRUE;
  const own = known.possibilities(unwrap(subject));
  const other = known.possibilities(unwrap(label));
  if (!own && other) return equality(label, subject, known);
  const level =
    label.kind === 'number' && !label.macro
      ? /^(?:1?'[bdh]?)?([01])$/.exec(label.text)?.[1]
      : undefined;
  if (level && widthOf(subject, known.scope) === 1) {
    return level === '1' ? toGuard(subject, known) : negate(toGuard(subject, known));
  }
  if (!own) {
    const isMixed = subject.kind === 'concat' && !subject.count && subject.parts.length > 1;
    return (
      (isMixed ? splitConcatenation(subject.parts, label, known) : undefined) ?? decide(atom, known)
    );
  }
  const cases = own.flatMap(({ guard, constant }) =>
    (other ?? [undefined]).map((second) => {
      const holds = second
        ? constant && second.constant && constant.key === second.constant.key
        : constant && constantMatches(constant, label, known);
      return and(guard, second?.guard ?? TRUE, holds === undefined ? atom : fromBoolean(holds));
    }),
  );
  return known.carriesState(unwrap(subject)) ? or(...cases) : known.abbreviate(atom, or(...cases));
}

function hasUnknownBits(expression: Expression): boolean {
  if (expression.kind === 'concat') return expression.parts.some(hasUnknownBits);
  return expression.kind === 'number' && /'.*[xz?]/i.test(expression.text);
}

export function toGuard(condition: Expression, known: Knowledge): Expression {
  const inner = (part: Expression): Expression => toGuard(part, known);
  const isBit = (part: Expression): boolean => widthOf(part, known.scope) === 1;
  if (condition.kind === 'binary') {
    const { operator, left, right } = condition;
    if (operator === '&&' || (operator === '&' && (isBit(left) || isBit(right)))) {
      const first = inner(left);
      return first === FALSE ? FALSE : and(first, inner(right));
    }
    if (operator === '||' || operator === '|') return or(inner(left), inner(right));
    // Simulation code tests for an unknown value, which no hardware holds.
    if (/^[=!]==?$/.test(operator) && (hasUnknownBits(left) || hasUnknownBits(right)))
      return fromBoolean(operator === '!==');
    if (/^[=!]=/.test(operator)) {
      const equal =
        left.kind === 'number' ? equality(right, left, known) : equality(left, right, known);
      return operator.startsWith('=') ? equal : negate(equal);
    }
  }
  if (
    condition.kind === 'unary' &&
    (condition.operator === '!' ||
      (condition.operator === '~' && (widthOf(condition.operand, known.scope) ?? 1) === 1))
  ) {
    return negate(inner(condition.operand));
  }
  if (condition.kind === 'inside') {
    const each = or(...condition.set.map((label) => equality(condition.subject, label, known)));
    const isPlain =
      condition.set.length > 1 &&
      each !== TRUE &&
      each !== FALSE &&
      !known.carriesState(unwrap(condition.subject)) &&
      condition.subject.kind !== 'concat';
    return isPlain && condition.set.length > 3 ? condition : each;
  }
  if (condition.kind === 'ternary') {
    const test = inner(condition.condition);
    return or(and(test, inner(condition.then)), and(negate(test), inner(condition.otherwise)));
  }
  const level = known.levels.get(printExpression(condition));
  if (level !== undefined) return fromBoolean(level);
  const possibilities = known.possibilities(condition);
  if (!possibilities) return decide(condition, known);
  return known.abbreviate(
    condition,
    or(...possibilities.map(({ guard, truth }) => and(guard, truth()))),
  );
}
