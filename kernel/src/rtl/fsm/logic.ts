/** Boolean algebra on guards. Anything that is not `&&`, `||` or `!` is an atom. */
import type { Expression } from '../syntax/expression.js';
import { printExpression } from '../syntax/print.js';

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
  const terms = parts.filter((part) => part !== neutral).flatMap((part) => termsOf(part, operator));
  const distinct = [...new Map(terms.map((term) => [printExpression(term), term])).values()];
  return distinct.length === 0
    ? neutral
    : distinct.reduce((left, right) => ({ kind: 'binary', operator, left, right }));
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

/** What is known to hold. */
class Facts {
  private readonly truths: Map<string, boolean>;
  private readonly equalities: Map<string, string>;

  constructor(
    private readonly constantKey: ConstantKey,
    base?: Facts,
  ) {
    this.truths = new Map(base?.truths);
    this.equalities = new Map(base?.equalities);
  }

  with(guards: Expression[]): Facts {
    const facts = new Facts(this.constantKey, this);
    for (const term of guards.flatMap((guard) => termsOf(guard, '&&'))) {
      facts.truths.set(printExpression(term), true).set(printExpression(negate(term)), false);
      if (term.kind === 'unary' && term.operator === '!')
        facts.truths.set(printExpression(term.operand), false);
      const key = term.kind === 'binary' && term.operator === '==' && this.constantKey(term.right);
      if (key) facts.equalities.set(printExpression(term.left), key);
    }
    return facts;
  }

  decide(guard: Expression): boolean | undefined {
    const known = this.truths.get(printExpression(guard));
    if (known !== undefined || guard.kind !== 'binary' || !/^[=!]=$/.test(guard.operator))
      return known;
    const actual = this.equalities.get(printExpression(guard.left));
    const wanted = actual === undefined ? undefined : this.constantKey(guard.right);
    return wanted === undefined ? undefined : (actual === wanted) === (guard.operator === '==');
  }
}

function isJunction(
  guard: Expression,
): guard is Expression & { kind: 'binary'; operator: '&&' | '||' } {
  return guard.kind === 'binary' && (guard.operator === '&&' || guard.operator === '||');
}

/** Puts in what the facts decide. */
function reduce(guard: Expression, facts: Facts): Expression {
  const known = facts.decide(guard);
  if (known !== undefined) return fromBoolean(known);
  if (isJunction(guard))
    return join(
      guard.operator,
      termsOf(guard, guard.operator).map((term) => reduce(term, facts)),
    );
  return guard.kind === 'unary' && guard.operator === '!'
    ? negate(reduce(guard.operand, facts))
    : guard;
}

function firstAtom(guard: Expression): Expression {
  if (isJunction(guard)) return firstAtom(guard.left);
  return guard.kind === 'unary' && guard.operator === '!' ? firstAtom(guard.operand) : guard;
}

const MAX_SPLITS = 200;

export class Logic {
  private readonly nothing: Facts;

  constructor(constantKey: ConstantKey) {
    this.nothing = new Facts(constantKey);
  }

  /** `guard`, where `given` is known to hold. */
  assuming(given: Expression, guard: Expression): Expression {
    return given === TRUE ? guard : reduce(guard, this.nothing.with([given]));
  }

  /** Drops each term that the others imply. */
  simplify(guard: Expression): Expression {
    if (!isJunction(guard)) return guard;
    const terms = termsOf(guard, guard.operator);
    terms.forEach((term, index) => {
      const others = terms.filter((other, at) => at !== index && other !== TRUE && other !== FALSE);
      terms[index] = reduce(
        term,
        this.nothing.with(guard.operator === '&&' ? others : others.map(negate)),
      );
    });
    return join(guard.operator, terms);
  }

  /** False only when it is certain that nothing makes the guard true. */
  canHold(guard: Expression): boolean {
    let splits = 0;
    const search = (rest: Expression, facts: Facts): boolean => {
      if (rest === TRUE || rest === FALSE) return rest === TRUE;
      if (++splits > MAX_SPLITS) return true;
      const atom = firstAtom(rest);
      return [atom, negate(atom)].some((choice) => {
        const chosen = facts.with([choice]);
        return search(reduce(rest, chosen), chosen);
      });
    };
    return search(guard, this.nothing);
  }
}
