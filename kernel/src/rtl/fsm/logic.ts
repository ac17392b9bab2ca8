/** Boolean algebra on guards. Anything that is not `&&`, `||` or `!` is an atom. */
import type { Expression } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';
import { ALWAYS, type Budget, DecisionDiagram, NEVER } from './decision-diagram.js';

export const TRUE: Expression = { kind: 'number', text: '1' };
export const FALSE: Expression = { kind: 'number', text: '0' };

const OPPOSITES: Record<string, string> = {
  '==': '!=',
  '!=': '==',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

export function fromBoolean(holds: boolean): Expression {
  return holds ? TRUE : FALSE;
}

function termsOf(guard: Expression, operator: string): Expression[] {
  if (guard.kind !== 'binary' || guard.operator !== operator) return [guard];
  return [...termsOf(guard.left, operator), ...termsOf(guard.right, operator)];
}

function join(operator: '&&' | '||', parts: Expression[]): Expression {
  const [neutral, settling] = operator === '&&' ? [TRUE, FALSE] : [FALSE, TRUE];
  if (parts.includes(settling)) return settling;
  const terms = parts.filter((part) => part !== neutral);
  return terms.length === 0
    ? neutral
    : terms.reduce((left, right) => {
        return termsOf(right, operator).reduce(
          (all, term) => ({ kind: 'binary', operator, left: all, right: term }),
          left,
        );
      });
}

export const and = (...parts: Expression[]): Expression => join('&&', parts);
export const or = (...parts: Expression[]): Expression => join('||', parts);

export function negate(guard: Expression): Expression {
  if (guard === TRUE || guard === FALSE) return fromBoolean(guard === FALSE);
  if (guard.kind === 'unary' && guard.operator === '!') return guard.operand;
  if (guard.kind === 'binary') {
    const opposite = OPPOSITES[guard.operator];
    if (opposite) return { ...guard, operator: opposite };
    if (guard.operator === '||') return and(...termsOf(guard, '||').map(negate));
  }
  return { kind: 'unary', operator: '!', operand: guard };
}

/** Gives the same text for equal constants, and undefined for anything that is not a fixed one. */
export type ConstantKey = (expression: Expression) => string | undefined;

function isJunction(
  guard: Expression,
): guard is Expression & { kind: 'binary'; operator: '&&' | '||' } {
  return guard.kind === 'binary' && (guard.operator === '&&' || guard.operator === '||');
}

/** How much longer than a flag's name its meaning may be, and still be spelled out. */
const MAX_SPELLED_OUT = 16;

/** Reasons about guards. Atoms are independent, except that a signal equals at most one constant. */
export class Logic {
  private readonly diagram: DecisionDiagram;
  private readonly meanings = new Map<Expression, number>([
    [TRUE, ALWAYS],
    [FALSE, NEVER],
  ]);
  private readonly atoms = new Map<string, number>();
  /** For each signal, that it equals none of the constants met so far. */
  private readonly equalsNone = new Map<string, number>();

  constructor(
    private readonly constantKey: ConstantKey,
    private readonly budget: Budget,
  ) {
    this.diagram = new DecisionDiagram(budget);
  }

  private atom(test: Expression): number {
    const { diagram } = this;
    const constant =
      test.kind === 'binary' && test.operator === '==' ? this.constantKey(test.right) : undefined;
    const subject =
      constant !== undefined && test.kind === 'binary' ? printExpression(test.left) : undefined;
    const key = subject === undefined ? printExpression(test) : `${subject} == ${constant}`;
    let node = this.atoms.get(key);
    if (node !== undefined) return node;
    node = diagram.newVariable();
    if (subject !== undefined) {
      const none = this.equalsNone.get(subject) ?? ALWAYS;
      this.equalsNone.set(subject, diagram.and(none, diagram.not(node)));
      node = diagram.and(none, node);
    }
    this.atoms.set(key, node);
    return node;
  }

  private meaningOf(guard: Expression): number {
    let node = this.meanings.get(guard);
    if (node !== undefined) return node;
    const { diagram } = this;
    this.budget.spend(1);
    if (isJunction(guard)) {
      const left = this.meaningOf(guard.left);
      const right = this.meaningOf(guard.right);
      node = guard.operator === '&&' ? diagram.and(left, right) : diagram.or(left, right);
    } else if (
      guard.kind === 'unary'
        ? guard.operator === '!'
        : guard.kind === 'binary' && /^[!<>]=$/.test(guard.operator)
    ) {
      node = diagram.not(this.meaningOf(negate(guard)));
    } else node = this.atom(guard);
    this.meanings.set(guard, node);
    return node;
  }

  /** Drops each part that `given` and the parts beside it decide. */
  private reduce(guard: Expression, given: number): Expression {
    const { diagram } = this;
    this.budget.spend(1);
    const both = diagram.and(given, this.meaningOf(guard));
    if (both === NEVER || both === given) return fromBoolean(both !== NEVER);
    if (guard.kind === 'unary' && guard.operator === '!') {
      const operand = this.reduce(guard.operand, given);
      return operand === guard.operand ? guard : negate(operand);
    }
    if (!isJunction(guard)) return guard;
    // A term of `&&` matters only where the others hold; one of `||`, only where they do not.
    const matters = (term: Expression): number =>
      guard.operator === '&&' ? this.meaningOf(term) : diagram.not(this.meaningOf(term));
    // Terms are dropped from the last, and an abbreviation says less than what it repeats.
    const written = termsOf(guard, guard.operator);
    const terms = written.toSorted(
      (left, right) => Number(left.kind === 'opaque') - Number(right.kind === 'opaque'),
    );
    const before = [given];
    for (const term of terms.slice(0, -1)) before.push(diagram.and(before.at(-1)!, matters(term)));
    const reduced = [...terms];
    for (let [index, after] = [terms.length - 1, ALWAYS]; index >= 0; index--) {
      reduced[index] = this.reduce(terms[index]!, diagram.and(before[index]!, after));
      after = diagram.and(after, matters(reduced[index]!));
    }
    return reduced.every((term, index) => term === terms[index])
      ? guard
      : join(guard.operator, reduced);
  }

  /** `guard`, where `given` is known to hold. */
  assuming(given: Expression, guard: Expression): Expression {
    return this.reduce(guard, this.meaningOf(given));
  }

  simplify(guard: Expression): Expression {
    return this.reduce(guard, ALWAYS);
  }

  /** A short formula says more than the name of a flag. A long one is kept behind the name. */
  abbreviate(test: Expression, formula: Expression): Expression {
    const simple = this.simplify(formula);
    const name = printExpression(test);
    if (printExpression(simple).length <= name.length + MAX_SPELLED_OUT) return simple;
    const abbreviation: Expression = {
      kind: 'opaque',
      text: test.kind === 'binary' ? `(${name})` : name,
    };
    this.meanings.set(abbreviation, this.meaningOf(simple));
    return abbreviation;
  }
}
