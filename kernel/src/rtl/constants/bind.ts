/** Enters declarations into a scope. Nothing is evaluated until it is asked for. */
import { LIMITS } from '../limits.js';
import { parseExpression } from '../syntax/expression.js';
import type { DataType, Declaration, EnumItem, Item } from '../syntax/tree.js';
import { evaluate, evaluateText, types } from './evaluate.js';
import { callFunction } from './functions.js';
import { type Definition, lazy, type Scope } from './scope.js';
import {
  arrayOf,
  convert,
  giveUp,
  integer,
  orNull,
  toBigInt,
  toNumber,
  type Type,
  type Value,
  vector,
} from './value.js';

/** `STEP[3]` and `STEP[1:3]` each declare three members. */
function memberNames({ name, range }: EnumItem, scope: Scope): string[] {
  if (!range) return [name];
  const bound = (text: string = ''): number => toNumber(evaluateText(text, scope) ?? giveUp());
  const bounds = orNull(() =>
    range.right ? [bound(range.left), bound(range.right)] : [0, bound(range.left) - 1],
  );
  const [first = 0, last = 0] = bounds ?? [];
  const length = Math.abs(last - first) + 1;
  if (!bounds || length > LIMITS.generateCopies) return [name];
  return Array.from({ length }, (_, index) => `${name}${first + index * Math.sign(last - first)}`);
}

function bindMembers(enumType: DataType, scope: Scope): void {
  for (const field of enumType.fields ?? []) bindMembers(field.type, scope);
  const type = lazy(() => types.resolve({ ...enumType, packed: [] }, scope));
  // Counting from the last explicit value keeps long enums from recursing deeply.
  let base = (): Value => integer(0n);
  let distance = 0n;
  for (const item of enumType.members ?? []) {
    const { value: text } = item;
    if (text) {
      base = lazy(() => evaluate(parseExpression(text), scope, type()));
      distance = 0n;
    }
    for (const name of memberNames(item, scope)) {
      const from = base;
      const steps = distance++;
      const value = lazy(() =>
        text && steps === 0n ? from() : integer(toBigInt(from()) + steps, type()),
      );
      scope.definitions.set(name, {
        kind: 'member',
        name,
        scope,
        type,
        value,
        member: item,
      });
    }
  }
}

/** The members of an enum that is declared in `scope`, in order. */
export function enumMembers(enumType: DataType, scope: Scope): Definition[] {
  return (enumType.members ?? [])
    .flatMap((item) => memberNames(item, scope))
    .flatMap((name) => scope.definitions.get(name) ?? [])
    .filter(({ member }) => member !== undefined);
}

/** Follows typedefs to the type that they finally name, with the scope where that is written. */
export function underlyingType(type: DataType, scope: Scope): { type: DataType; scope: Scope } {
  for (let hops = 0; type.form === 'named' && hops < LIMITS.callDepth; hops++) {
    const definition = scope.lookup(type.name, type.package);
    if (definition?.kind !== 'type' || !definition.declaration) break;
    type = definition.declaration.type;
    scope = definition.scope;
  }
  return { type, scope };
}

function isUntyped({ type, unpacked }: Declaration): boolean {
  return type.form === 'implicit' && type.packed.length === 0 && unpacked.length === 0;
}

function parameterType(declaration: Declaration, scope: Scope): Type {
  const initial = parseExpression(declaration.value ?? '');
  const [dimension] = declaration.unpacked;
  // `parameter int Sizes[] = '{1, 2}` takes its length from its value.
  if (dimension && !dimension.left && initial.kind === 'pattern' && !initial.count) {
    return arrayOf(types.resolve(declaration.type, scope), 0, initial.items.length - 1, false);
  }
  return types.declared(declaration, scope);
}

function bindDeclaration(declaration: Declaration, scope: Scope): void {
  const { name, role, type: syntax } = declaration;
  if (syntax.members || syntax.fields) bindMembers(syntax, scope);
  const common = { name, scope, declaration };
  let type = lazy(() => parameterType(declaration, scope));
  if (role === 'typedef' || declaration.isType) {
    if (declaration.isType && !declaration.value) type = giveUp;
    scope.definitions.set(name, { kind: 'type', ...common, type, value: giveUp });
  } else if (role === 'parameter' || role === 'localparam') {
    const value = lazy((): Value => {
      const expression = parseExpression(declaration.value ?? giveUp());
      if (!isUntyped(declaration)) return evaluate(expression, scope, type());
      const own = evaluate(expression, scope);
      return syntax.signed === undefined
        ? own
        : convert(own, vector(own.type.width, syntax.signed));
    });
    if (isUntyped(declaration)) type = () => value().type;
    scope.definitions.set(name, { kind: 'constant', ...common, type, value });
  } else {
    // In `output [3:0] q; reg q;` the declaration with the range counts.
    if (scope.definitions.get(name)?.declaration?.type.packed.length && !syntax.packed.length)
      return;
    const isConstant = declaration.value !== undefined && declaration.isConst;
    const value = isConstant
      ? lazy(() => evaluate(parseExpression(declaration.value!), scope, type()))
      : giveUp;
    const kind = isConstant || syntax.name === 'genvar' ? 'constant' : 'signal';
    scope.definitions.set(name, { kind, ...common, type, value });
  }
}

export function bindItems(items: readonly Item[], scope: Scope): Scope {
  for (const item of items) {
    if (item.kind === 'import') scope.imports.push(item);
    else if (item.kind === 'declaration') bindDeclaration(item, scope);
    else if (item.kind === 'instance') {
      // An interface instance is used like a net: `bus.valid`.
      scope.definitions.set(item.name, {
        kind: 'signal',
        name: item.name,
        scope,
        type: giveUp,
        value: giveUp,
      });
    } else if (item.kind === 'subroutine') {
      scope.definitions.set(item.name, {
        kind: 'function',
        name: item.name,
        scope,
        subroutine: item,
        type: lazy(() => types.resolve(item.returns, scope)),
        value: () => callFunction(item, scope, []),
        call: (given) => callFunction(item, scope, given),
      });
    }
  }
  return scope;
}
