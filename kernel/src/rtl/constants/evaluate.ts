/** Evaluates constant expressions by the sizing and signing rules of IEEE 1800, clause 11. */
import { sumOf } from '../../io/totals.js';
import { type Expression, parseExpression, type PatternItem } from '../syntax/expression.js';
import {
  compare,
  COMPARISONS,
  integerOperation,
  realOperation,
  reduce,
  SHIFTS,
} from './operators.js';
import type { Scope } from './scope.js';
import {
  elementType,
  readSelection,
  selectIndex,
  type Selection,
  selectMember,
  selectRange,
} from './selects.js';
import { callSystemFunction } from './system-functions.js';
import { type Evaluator, TypeResolver } from './types.js';
import {
  arrayOf,
  assemble,
  convert,
  giveUp,
  hasParts,
  haveSameShape,
  integer,
  isTrue,
  LOGIC,
  mask,
  orNull,
  literal,
  partTypes,
  real,
  stringValue,
  toBigInt,
  toNumber,
  type Type,
  type Value,
  vector,
} from './value.js';

type Of<Kind> = Expression & { kind: Kind };

/** An expression whose own size is known, waiting to be told the size of its context. */
interface Operand {
  type: Type;
  at: (width: number, signed: boolean) => Value;
}

/** A literal that fills any width with one bit. */
const FILL = /^'[01xz]$/i;

const evaluator: Evaluator = { value: (expression, scope) => evaluate(expression, scope), typeOf };
export const types = new TypeResolver(evaluator);

function fixed(value: Value): Operand {
  const at = (width: number, signed: boolean): Value => {
    if (value.kind !== 'integer' || (width === value.type.width && signed === value.type.signed)) {
      return value;
    }
    return convert({ ...value, type: vector(value.type.width, signed) }, vector(width, signed));
  };
  return { type: value.type, at };
}

function truth(holds: boolean): Operand {
  return fixed(integer(BigInt(holds), LOGIC));
}

function finish({ type, at }: Operand): Value {
  return at(type.width, type.signed);
}

function commonType(left: Type, right: Type): Type {
  return vector(Math.max(left.width, right.width), left.signed && right.signed);
}

/** With `wildcards`, unknown bits on the right match anything, as in `inside` and `casez`. */
function comparison(operator: string, left: Operand, right: Operand, wildcards: boolean): boolean {
  if (!left.type.isPacked || !right.type.isPacked) {
    return compare(operator, toNumber(finish(left)), toNumber(finish(right)));
  }
  const { width, signed } = commonType(left.type, right.type);
  const first = left.at(width, signed);
  const second = right.at(width, signed);
  if (wildcards && second.kind === 'integer' && second.unknown !== 0n) {
    return compare(operator, toBigInt(first) & mask(width) & ~second.unknown, second.bits);
  }
  return compare(operator, toBigInt(first), toBigInt(second));
}

/** Whether `subject` matches one label of a `case` or one member of an `inside` set. */
export function matches(subject: Expression, label: Expression, scope: Scope): boolean {
  const test = (operator: string, other: Expression): boolean =>
    comparison(
      operator,
      prepare(subject, scope),
      prepare(other, scope),
      operator === '==' && other.kind === 'number',
    );
  if (label.kind === 'range') return test('>=', label.low) && test('<=', label.high);
  return test('==', label);
}

function prepareBinary({ operator, left, right }: Of<'binary'>, scope: Scope): Operand {
  if (operator === '&&' || operator === '||') {
    // One side may settle it although the other is unknown.
    const settling = operator === '||';
    const first = orNull(() => isTrue(evaluate(left, scope)));
    if (first === settling || isTrue(evaluate(right, scope)) === settling) return truth(settling);
    return first === null ? giveUp() : truth(!settling);
  }
  const first = prepare(left, scope);
  const second = prepare(right, scope);
  if (COMPARISONS.has(operator)) {
    return truth(comparison(operator, first, second, operator.endsWith('?')));
  }
  if (first.type.kind === 'real' || second.type.kind === 'real') {
    return fixed(real(realOperation(operator, toNumber(finish(first)), toNumber(finish(second)))));
  }
  const isShift = SHIFTS.has(operator);
  const at = (width: number, signed: boolean): Value => {
    const other = toBigInt(isShift ? finish(second) : second.at(width, signed));
    const result = integerOperation(operator, toBigInt(first.at(width, signed)), other, width);
    return integer(result, vector(width, signed));
  };
  return { type: commonType(first.type, isShift ? first.type : second.type), at };
}

function prepareUnary({ operator, operand }: Of<'unary'>, scope: Scope): Operand {
  const inner = prepare(operand, scope);
  if (operator === '+') return inner;
  if (operator === '-' && inner.type.kind === 'real') return fixed(real(-toNumber(finish(inner))));
  if (operator === '-' || operator === '~') {
    const at = (width: number, signed: boolean): Value => {
      const bits = toBigInt(inner.at(width, signed));
      return integer(operator === '-' ? -bits : ~bits, vector(width, signed));
    };
    return { type: inner.type, at };
  }
  const value = finish(inner);
  if (operator === '!') return truth(!isTrue(value));
  return value.kind === 'integer' && /[&|^]/.test(operator)
    ? truth(reduce(operator, value))
    : giveUp();
}

function prepareTernary(expression: Of<'ternary'>, scope: Scope, target?: Type): Operand {
  const holds = isTrue(evaluate(expression.condition, scope));
  const taken = prepare(holds ? expression.then : expression.otherwise, scope, target);
  const untaken = holds ? expression.otherwise : expression.then;
  const other = orNull(() => typeOf(untaken, scope));
  if (!other?.isPacked || !taken.type.isPacked) return taken;
  const isSame = other.width === taken.type.width && other.signed === taken.type.signed;
  return isSame ? taken : { type: commonType(taken.type, other), at: taken.at };
}

function concatenate({ parts, count }: Of<'concat'>, scope: Scope, target?: Type): Value {
  if (target?.kind === 'array' && !target.isPacked) {
    return pattern(
      { kind: 'pattern', items: parts.map((value) => ({ key: null, value })) },
      scope,
      target,
    );
  }
  let bits = 0n;
  let unknown = 0n;
  let width = 0;
  const values = parts.map((part) => evaluate(part, scope));
  const copies = count ? toNumber(evaluate(count, scope)) : 1;
  if (
    copies === 1 &&
    values.every((value) => value.kind === 'integer' && value.text !== undefined)
  ) {
    return stringValue(
      values.map((value) => (value.kind === 'integer' ? value.text : '')).join(''),
    );
  }
  for (const value of values) {
    if (value.kind !== 'integer') return giveUp();
    bits = (bits << BigInt(value.type.width)) | value.bits;
    unknown = (unknown << BigInt(value.type.width)) | value.unknown;
    width += value.type.width;
  }
  if (copies < 0) giveUp();
  const spread = width === 0 ? 0n : mask(width * copies) / mask(width);
  return integer(bits * spread, vector(width * copies), unknown * spread);
}

/** Whether a pattern's `default:` is the slot's value, or else that of each part of the slot. */
function takesWhole(slot: Type, value: Expression, scope: Scope): boolean {
  if (value.kind === 'pattern' || !hasParts(slot)) return true;
  const isUniform = value.kind === 'number' && FILL.test(value.text);
  return isUniform ? slot.isPacked : haveSameShape(slot, typeOf(value, scope));
}

function pattern({ items, count }: Of<'pattern'>, scope: Scope, type: Type = giveUp()): Value {
  if (type.kind !== 'array' && type.kind !== 'struct') {
    return evaluate(items[0]?.value ?? giveUp(), scope, type);
  }
  const slots = partTypes(type);
  const chosen: (Expression | undefined)[] = [];
  const fallback = items.find(({ key }) => key === 'default');
  const positionOf = (key: Expression): number =>
    type.kind === 'struct'
      ? selectMember(type, key.kind === 'name' ? key.name : '').position
      : selectIndex(type, toNumber(evaluate(key, scope))).position;
  if (items.every(({ key }) => key === null)) {
    if (items.length * (count ? toNumber(evaluate(count, scope)) : 1) !== slots.length) giveUp();
    slots.forEach((_, index) => (chosen[index] = items[index % items.length]!.value));
  }
  for (const { key, value } of items) if (key && key !== 'default') chosen[positionOf(key)] = value;
  const fill = (item: PatternItem, slot: Type): Value =>
    evaluate(
      takesWhole(slot, item.value, scope) ? item.value : { kind: 'pattern', items: [item] },
      scope,
      slot,
    );
  const parts = slots.map((slot, index) =>
    orNull(() =>
      chosen[index] ? evaluate(chosen[index], scope, slot) : fill(fallback ?? giveUp(), slot),
    ),
  );
  return assemble(parts, type);
}

function cast({ target, operand }: Of<'cast'>, scope: Scope): Value {
  if (target.kind === 'name' && /^(un)?signed$/.test(target.name)) {
    return callSystemFunction(`$${target.name}`, [operand], scope, evaluator);
  }
  const type = asType(target, scope);
  if (type) return evaluate(operand, scope, type);
  const inner = prepare(operand, scope);
  return assign(inner, vector(toNumber(evaluate(target, scope)), inner.type.signed));
}

function call({ callee, arguments: items }: Of<'call'>, scope: Scope): Value {
  if (callee.kind !== 'name') return giveUp();
  if (callee.name.startsWith('$')) {
    return callSystemFunction(
      callee.name,
      items.map(({ value }) => value),
      scope,
      evaluator,
    );
  }
  // Inside a function, its name also stands for its result.
  let definition = scope.lookup(callee.name, callee.package);
  while (definition && !definition.call && definition.scope.parent) {
    definition = definition.scope.parent.lookup(callee.name);
  }
  return (definition?.call ?? giveUp)(
    items.map(({ key, value }) => ({
      name: key && key !== 'default' && key.kind === 'name' ? key.name : undefined,
      evaluate: (type) => evaluate(value, scope, type),
    })),
  );
}

export function selectionOf(
  expression: Of<'member' | 'index' | 'slice'>,
  base: Type,
  scope: Scope,
): Selection {
  if (expression.kind === 'member') return selectMember(base, expression.name);
  const number = (inner: Expression): number => toNumber(evaluate(inner, scope));
  if (expression.kind === 'index') return selectIndex(base, number(expression.index));
  const left = number(expression.left);
  const right = number(expression.right);
  if (expression.operator === ':') return selectRange(base, left, right);
  return selectRange(
    base,
    left,
    expression.operator === '+:' ? left + right - 1 : left - right + 1,
  );
}

function prepare(expression: Expression, scope: Scope, target?: Type): Operand {
  switch (expression.kind) {
    case 'number': {
      const fill = FILL.test(expression.text) ? expression.text[1] : undefined;
      if (!fill) return fixed(literal(expression.text));
      const bits = fill === '1' ? -1n : 0n;
      const unknown = /[01]/.test(fill) ? 0n : -1n;
      return { type: LOGIC, at: (width) => integer(bits, vector(width), unknown) };
    }
    case 'string':
      return fixed(stringValue(expression.text.slice(1, -1).replace(/\\(["\\])/g, '$1')));
    case 'name':
      return fixed((scope.lookup(expression.name, expression.package) ?? giveUp()).value());
    case 'member':
    case 'index':
    case 'slice': {
      const base = evaluate(expression.base, scope);
      return fixed(readSelection(base, selectionOf(expression, base.type, scope)));
    }
    case 'unary':
      return prepareUnary(expression, scope);
    case 'binary':
      return prepareBinary(expression, scope);
    case 'ternary':
      return prepareTernary(expression, scope, target);
    case 'inside':
      return truth(expression.set.some((label) => matches(expression.subject, label, scope)));
    case 'concat':
      return fixed(concatenate(expression, scope, target));
    case 'pattern':
      return fixed(pattern(expression, scope, target));
    case 'cast':
      return fixed(cast(expression, scope));
    case 'call':
      return fixed(call(expression, scope));
    default:
      return giveUp();
  }
}

function assign(operand: Operand, target: Type): Value {
  if (!target.isPacked || !operand.type.isPacked) return convert(finish(operand), target);
  return convert(
    operand.at(Math.max(operand.type.width, target.width), operand.type.signed),
    target,
  );
}

/** With `target`, the value as it is once assigned to that type. Gives up unless it is constant. */
export function evaluate(expression: Expression, scope: Scope, target?: Type): Value {
  const operand = prepare(expression, scope, target);
  return target ? assign(operand, target) : finish(operand);
}

/** The type that an expression names, as `word_t` or `word_t [3:0]` do; undefined for a value. */
function asType(expression: Expression, scope: Scope): Type | undefined {
  if (expression.kind === 'type') return types.resolveText(expression.text, scope);
  if (expression.kind === 'slice') {
    const element = asType(expression.base, scope);
    const bound = (inner: Expression): number => toNumber(evaluate(inner, scope));
    return element && arrayOf(element, bound(expression.left), bound(expression.right), true);
  }
  const definition =
    expression.kind === 'name' && scope.lookup(expression.name, expression.package);
  return definition && definition.kind === 'type' ? definition.type() : undefined;
}

/** The type of an expression, which need not be constant. It calls no function. */
export function typeOf(expression: Expression, scope: Scope): Type {
  const named = asType(expression, scope);
  if (named) return named;
  switch (expression.kind) {
    case 'name':
      return (scope.lookup(expression.name, expression.package) ?? giveUp()).type();
    case 'index':
      return elementType(typeOf(expression.base, scope));
    case 'member':
    case 'slice':
      return selectionOf(expression, typeOf(expression.base, scope), scope).type;
    case 'concat': {
      const width = sumOf(expression.parts, (part) => typeOf(part, scope).width);
      return vector(width * (expression.count ? toNumber(evaluate(expression.count, scope)) : 1));
    }
    case 'unary':
      return /^[-+~]$/.test(expression.operator) ? typeOf(expression.operand, scope) : LOGIC;
    case 'ternary':
      return commonType(typeOf(expression.then, scope), typeOf(expression.otherwise, scope));
    case 'binary': {
      const { operator, left, right } = expression;
      if (COMPARISONS.has(operator) || operator === '&&' || operator === '||') return LOGIC;
      return commonType(typeOf(left, scope), typeOf(SHIFTS.has(operator) ? left : right, scope));
    }
    case 'call':
      if (expression.callee.kind === 'name' && !expression.callee.name.startsWith('$')) {
        return typeOf(expression.callee, scope);
      }
  }
  return prepare(expression, scope).type;
}

/** Null when the text is not a constant. */
export function evaluateText(text: string, scope: Scope): Value | null {
  return orNull(() => evaluate(parseExpression(text), scope));
}

export function evaluateCondition(text: string, scope: Scope): boolean | null {
  return orNull(() => isTrue(evaluate(parseExpression(text), scope)));
}
