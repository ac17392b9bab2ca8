import type { Expression } from '../syntax/expression.js';
import { ceilLog2, countOnes, REAL_FUNCTIONS } from './operators.js';
import type { Scope } from './scope.js';
import type { Evaluator } from './types.js';
import {
  giveUp,
  integer,
  lengthOf,
  LOGIC,
  real,
  toBigInt,
  toNumber,
  type Value,
  vector,
} from './value.js';

function arrayQuery(name: string, left: number, right: number, length: number): number | undefined {
  const low = Math.min(left, right);
  const high = Math.max(left, right);
  const answers: Record<string, number> = {
    $size: length,
    $left: left,
    $right: right,
    $low: low,
    $high: high,
  };
  return answers[name];
}

export function callSystemFunction(
  name: string,
  operands: Expression[],
  scope: Scope,
  evaluator: Evaluator,
): Value {
  const [first = giveUp(), second] = operands;
  if (/^\$(bits|size|left|right|low|high)$/.test(name)) {
    let type = evaluator.typeOf(first, scope);
    if (name === '$bits') return Number.isNaN(type.width) ? giveUp() : integer(BigInt(type.width));
    for (let depth = second ? toNumber(evaluator.value(second, scope)) : 1; depth > 1; depth--) {
      type = type.kind === 'array' ? type.element : giveUp();
    }
    const answer =
      type.kind === 'array'
        ? arrayQuery(name, type.left, type.right, lengthOf(type))
        : arrayQuery(name, type.width - 1, 0, type.width);
    return integer(BigInt(answer ?? giveUp()));
  }
  const values = operands.map((operand) => evaluator.value(operand, scope));
  const value = values[0]!;
  const realFunction = REAL_FUNCTIONS[name];
  if (realFunction) return real(realFunction(...values.map(toNumber)));
  if (name === '$rtoi') return integer(BigInt(Math.trunc(toNumber(value))));
  const bits = BigInt.asUintN(value.type.width || giveUp(), toBigInt(value));
  switch (name) {
    case '$clog2':
      return integer(BigInt(ceilLog2(bits)));
    case '$countones':
      return integer(BigInt(countOnes(bits)));
    case '$onehot':
      return integer(BigInt(countOnes(bits) === 1), LOGIC);
    case '$onehot0':
      return integer(BigInt(countOnes(bits) <= 1), LOGIC);
    case '$signed':
    case '$unsigned':
      return integer(bits, vector(value.type.width, name === '$signed'));
    default:
      return giveUp();
  }
}
