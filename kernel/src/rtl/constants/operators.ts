import { wordSet } from '../syntax/keywords.js';
import { giveUp, type Integer, mask } from './value.js';

export const COMPARISONS = wordSet('== != === !== ==? !=? < <= > >=');
/** Their result takes its size from the left operand alone. */
export const SHIFTS = wordSet('<< >> <<< >>> **');

function power(base: bigint, exponent: bigint, width: number): bigint {
  if (exponent < 0n) {
    if (base === 0n) giveUp();
    return base === 1n || base === -1n ? base ** (-exponent % 2n) : 0n;
  }
  // Each bit of the exponent costs a product of the full width.
  if (exponent >> 64n) giveUp();
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n) {
    if (exponent & 1n) result = BigInt.asUintN(width, result * base);
    base = BigInt.asUintN(width, base * base);
  }
  return result;
}

/** The operands carry their sign; the caller cuts the result to `width`. */
export function integerOperation(
  operator: string,
  left: bigint,
  right: bigint,
  width: number,
): bigint {
  const distance = right < 0n || right > width ? BigInt(width) : right;
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0n ? giveUp() : left / right;
    case '%':
      return right === 0n ? giveUp() : left % right;
    case '&':
      return left & right;
    case '|':
      return left | right;
    case '^':
      return left ^ right;
    case '~^':
    case '^~':
      return ~(left ^ right);
    case '<<':
    case '<<<':
      return left << distance;
    case '>>':
      return BigInt.asUintN(width, left) >> distance;
    case '>>>':
      return left >> distance;
    case '**':
      return power(left, right, width);
    default:
      return giveUp();
  }
}

export function realOperation(operator: string, left: number, right: number): number {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  if (operator === '*') return left * right;
  if (operator === '/') return left / right;
  return operator === '**' ? left ** right : giveUp();
}

export function compare<T extends number | bigint>(operator: string, left: T, right: T): boolean {
  if (operator.startsWith('==')) return left === right;
  if (operator.startsWith('!=')) return left !== right;
  if (operator === '<') return left < right;
  if (operator === '<=') return left <= right;
  return operator === '>' ? left > right : left >= right;
}

export function countOnes(bits: bigint): number {
  return bits.toString(2).replaceAll('0', '').length;
}

export function reduce(operator: string, { bits, unknown, type }: Integer): boolean {
  if (unknown !== 0n) giveUp();
  let result = countOnes(bits) % 2 === 1;
  if (operator.includes('&')) result = bits === mask(type.width);
  else if (operator.includes('|')) result = bits !== 0n;
  return result !== operator.includes('~');
}

export function ceilLog2(value: bigint): number {
  return value <= 1n ? 0 : (value - 1n).toString(2).length;
}

export const REAL_FUNCTIONS: Record<string, (...operands: number[]) => number> = {
  $ceil: Math.ceil,
  $floor: Math.floor,
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $sqrt: Math.sqrt,
  $pow: Math.pow,
  $sin: Math.sin,
  $cos: Math.cos,
  $itor: Number,
};
