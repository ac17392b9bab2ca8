/** Names the things that can hold a state: `state`, `regs.state`, or any one of `states[i]`. */
import { enumMembers, underlyingType } from '../constants/bind.js';
import { evaluate, typeOf } from '../constants/evaluate.js';
import type { Definition, Scope } from '../constants/scope.js';
import { type Integer, orNull, vector } from '../constants/value.js';
import { type Expression, parseExpression } from '../syntax/expression.js';
import { printExpression, rewrite } from '../syntax/print.js';

/** A state's encoding or, where that is in a missing package, just its name. */
export interface Constant {
  /** The same for equal constants. */
  key: string;
  value: Integer | null;
  name?: string;
  definition?: Definition;
}

export function rootOf(variable: string): string {
  return /^[^.[]*/.exec(variable)![0];
}

function holdsWords(array: Expression, scope: Scope): boolean {
  const type = orNull(() => typeOf(array, scope));
  if (type)
    return (
      type.kind === 'array' &&
      (!type.isPacked || type.element.kind !== 'bit' || isEnumArray(array, scope))
    );
  const declaration = array.kind === 'name' ? scope.lookup(array.name)?.declaration : undefined;
  return (
    !!declaration &&
    (declaration.unpacked.length > 0 ||
      declaration.type.packed.length > 1 ||
      isEnumArray(array, scope))
  );
}

function isEnumArray(array: Expression, scope: Scope): boolean {
  const type = array.kind === 'name' ? scope.lookup(array.name)?.declaration?.type : undefined;
  return !!type && (type.form === 'named' || type.form === 'enum') && type.packed.length > 0;
}

/** Undefined for a constant, a bit select, and any other expression. A running index is left out. */
export function variableOf(expression: Expression, scope: Scope): string | undefined {
  if (expression.kind === 'name') {
    const definition = scope.lookup(expression.name, expression.package);
    return expression.package ||
      (definition && definition.kind !== 'signal' && definition.kind !== 'function')
      ? undefined
      : expression.name;
  }
  if (expression.kind !== 'member' && expression.kind !== 'index' && expression.kind !== 'slice')
    return undefined;
  const base = variableOf(expression.base, scope);
  if (base === undefined) return undefined;
  if (expression.kind === 'member') return `${base}.${expression.name}`;
  if (expression.kind === 'slice') {
    // Some styles spell out the whole range at each use.
    const [part, whole] = [expression, expression.base].map((each) =>
      orNull(() => typeOf(each, scope).width),
    );
    return part !== null && part === whole ? base : undefined;
  }
  if (!holdsWords(expression.base, scope)) return undefined;
  const index = orNull(() => evaluate(expression.index, scope));
  if (index?.kind === 'integer') return `${base}[${index.bits}]`;
  return expression.index.kind === 'name' ? base : undefined;
}

/** Reads `{2{a}} & X | {2{b}} & Y`, a multiplexer written as gates, as `a ? X : b ? Y : 0`. */
function asMultiplexer(node: Expression, otherwise: Expression): Expression | undefined {
  if (node.kind !== 'binary') return undefined;
  if (node.operator === '|') {
    const rest = asMultiplexer(node.right, otherwise);
    return rest && asMultiplexer(node.left, rest);
  }
  const isMask = (side: Expression): boolean =>
    side.kind === 'concat' && !!side.count && side.parts.length === 1;
  const [mask, then] = isMask(node.left) ? [node.left, node.right] : [node.right, node.left];
  const isMasked = node.operator === '&' && mask.kind === 'concat' && isMask(mask);
  return isMasked ? { kind: 'ternary', condition: mask.parts[0]!, then, otherwise } : undefined;
}

/** Takes off what changes a value's type but not its meaning. */
export function unwrap(expression: Expression): Expression {
  if (expression.kind === 'cast') return unwrap(expression.operand);
  if (expression.kind === 'binary' && expression.operator === '|')
    return asMultiplexer(expression, parseExpression("'0")) ?? expression;
  if (expression.kind === 'concat' && expression.parts.length === 1) {
    const [part] = expression.parts;
    return expression.count && part!.kind === 'number' ? expression : unwrap(part!);
  }
  if (expression.kind === 'pattern' && expression.items.length === 1) {
    const [{ key, value }] = expression.items as [(typeof expression.items)[0]];
    if (key === 'default' || expression.count) return unwrap(value);
  }
  const isSigning =
    expression.kind === 'call' && /^\$(un)?signed$/.test(printExpression(expression.callee));
  return isSigning && expression.arguments[0] ? unwrap(expression.arguments[0].value) : expression;
}

/** What `variable` receives when `value` is assigned to `target`, which may be a struct or array around it. */
export function partFor(
  variable: string,
  target: string,
  value: Expression,
): Expression | undefined {
  if (variable === target) return value;
  if (!variable.startsWith(`${target}.`) && !variable.startsWith(`${target}[`)) return undefined;
  const select = (whole: Expression, selector: string): Expression => {
    const name = selector.replace(/[.[\]]/g, '');
    if (whole.kind === 'number') return whole;
    if (whole.kind === 'cast') return select(whole.operand, selector);
    if (whole.kind === 'ternary')
      return {
        ...whole,
        then: select(whole.then, selector),
        otherwise: select(whole.otherwise, selector),
      };
    const items = whole.kind === 'pattern' ? whole.items : [];
    const item =
      items.find(({ key }) => key && key !== 'default' && printExpression(key) === name) ??
      items.find(({ key }) => key === 'default');
    if (item) return item.value;
    return selector[0] === '.'
      ? { kind: 'member', base: whole, name }
      : { kind: 'index', base: whole, index: parseExpression(name) };
  };
  return variable
    .slice(target.length)
    .match(/\.[\w$]+|\[\d+\]/g)!
    .reduce(select, value);
}

export function namesIn(expression: Expression): (Expression & { kind: 'name' })[] {
  const names: (Expression & { kind: 'name' })[] = [];
  rewrite(expression, (each) => void (each.kind === 'name' && names.push(each)));
  return names;
}

/** No parameter that can be overridden goes into it, so it is the same in every configuration. */
export function isFixed(expression: Expression, scope: Scope, depth: number = 0): boolean {
  return namesIn(expression).every(({ name, package: packageName }) => {
    const definition = scope.lookup(name, packageName);
    if (definition?.kind !== 'constant') return definition?.kind === 'member';
    if (definition.scope.packageName) return true;
    const { role, value } = definition.declaration ?? {};
    return (
      role === 'localparam' &&
      depth < 8 &&
      isFixed(parseExpression(value ?? ''), definition.scope, depth + 1)
    );
  });
}

/** An undeclared name, as from a missing package or header, counts if it is spelled like a constant. */
export function constantOf(
  wrapped: Expression,
  scope: Scope,
  width: number | null,
): Constant | undefined {
  const expression = unwrap(wrapped);
  const definition =
    expression.kind === 'name' ? scope.lookup(expression.name, expression.package) : undefined;
  if (definition && definition.kind !== 'constant' && definition.kind !== 'member')
    return undefined;
  const name =
    expression.kind === 'name'
      ? expression.name.replace(/^`/, '')
      : expression.kind === 'number'
        ? expression.macro
        : undefined;
  const value = orNull(() => evaluate(expression, scope, width ? vector(width) : undefined));
  if (value?.kind === 'integer') return { key: value.bits.toString(), value, name, definition };
  const isNamed =
    expression.kind === 'name' &&
    (definition || expression.package || /^[`A-Z]|^[a-z][A-Z]/.test(expression.name));
  return isNamed ? { key: name!, value: null, name, definition } : undefined;
}

/** The enum that a variable, or a field of one, is declared with. */
export function enumOf(variable: string, scope: Scope): Definition[] | undefined {
  const definition = scope.lookup(rootOf(variable));
  if (!definition?.declaration) return undefined;
  let found = underlyingType(definition.declaration.type, definition.scope);
  for (const name of variable
    .replace(/\[\d+\]/g, '')
    .split('.')
    .slice(1)) {
    const field = found.type.fields?.find((each) => each.name === name);
    if (!field) return undefined;
    found = underlyingType(field.type, found.scope);
  }
  return found.type.form === 'enum' ? enumMembers(found.type, found.scope) : undefined;
}
