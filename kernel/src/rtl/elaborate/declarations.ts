/** Turns declarations into the design IR. */
import type {
  Documented,
  EnumMember,
  Field,
  Parameter,
  Port,
  Typedef,
} from '../../../../schemas/design.js';
import { sumOf } from '../../io/totals.js';
import type { Comments } from '../comments/attach.js';
import { describePorts } from '../comments/port-groups.js';
import { enumMembers } from '../constants/bind.js';
import { types } from '../constants/evaluate.js';
import type { Scope } from '../constants/scope.js';
import { formatValue, orNull } from '../constants/value.js';
import type { MappedText, Position } from '../preprocess/source-map.js';
import { dimensionsText, IMPLICIT_TYPE } from '../syntax/declarations.js';
import { asWritten } from '../syntax/tokens.js';
import type { DataType, Declaration, Named, Unit } from '../syntax/tree.js';

/** The file that is being elaborated. */
export interface FileContext {
  text: MappedText;
  comments: Comments;
  /** `at` is an offset in `text`. */
  warnOfLimit: (at: number, message: string) => void;
}

type Typed = Pick<Port, 'type' | 'typeReference' | 'width'>;

/**
 * What every named thing has. Where there are thousands, add to it with `Object.assign`: on Node 20
 * each object that starts with a spread and then grows gets a shape of its own, at ten times the cost.
 */
export function declared(
  named: Named,
  file: FileContext,
): { name: string } & Position & Documented {
  const { file: path, line, column } = file.text.position(named.at);
  const { description, translations, comment } = file.comments.describe(named);
  return { name: named.name, file: path, line, column, description, translations, comment };
}

function finite(width: number | null): number | null {
  return Number.isSafeInteger(width) ? width : null;
}

export function typed(type: DataType, scope: Scope): Typed {
  const definition = type.form === 'named' ? scope.lookup(type.name, type.package) : undefined;
  const owner = definition?.declaration?.role === 'typedef' ? definition.scope.owner : null;
  return {
    type: asWritten(type.text),
    typeReference: owner ? { owner, name: type.name } : null,
    width: finite(orNull(() => types.resolve(type, scope).width)),
  };
}

export function toParameter(declaration: Declaration, scope: Scope, file: FileContext): Parameter {
  const { name, type, value: expression, isType = false } = declaration;
  const definition = scope.definitions.get(name)!;
  const typing = typed(type, scope);
  if (isType) typing.type = 'type';
  else typing.type += asWritten(dimensionsText(declaration.unpacked));
  if (type.form === 'implicit' && type.packed.length === 0)
    typing.width = finite(orNull(() => definition.type().width));
  return Object.assign(declared(declaration, file), typing, {
    isType,
    expression: expression === undefined ? null : asWritten(expression),
    value: isType ? null : formatValue(orNull(definition.value)),
  });
}

function toMembers(enumType: DataType, scope: Scope, file: FileContext): EnumMember[] {
  return enumMembers(enumType, scope).map(({ name, member, value }) =>
    Object.assign(declared(member!, file), { name, value: formatValue(orNull(value)) }),
  );
}

/** Bits are counted from the last field, so those below a field of unknown width are still known. */
function toFields(struct: DataType, scope: Scope, file: FileContext): Field[] {
  let next: number | null = struct.isPacked ? 0 : null;
  const fields = (struct.fields ?? []).toReversed().map((declaration): Field => {
    const typing = typed(declaration.type, scope);
    typing.type += asWritten(dimensionsText(declaration.unpacked));
    const lsb = typing.width === null ? null : next;
    const msb = lsb === null ? null : lsb + typing.width! - 1;
    if (struct.form === 'struct') next = msb === null ? null : msb + 1;
    const nested = declaration.type.fields
      ? { fields: toFields(declaration.type, scope, file) }
      : {};
    return Object.assign(declared(declaration, file), typing, { msb, lsb }, nested);
  });
  return fields.reverse();
}

export function toTypedef(declaration: Declaration, scope: Scope, file: FileContext): Typedef {
  const { type } = declaration;
  const typing = typed(type, scope);
  typing.type += asWritten(dimensionsText(declaration.unpacked));
  const kind: Typedef['kind'] =
    type.form === 'enum' || type.form === 'struct' || type.form === 'union' ? type.form : 'alias';
  return Object.assign(declared(declaration, file), typing, {
    kind,
    members: toMembers(type, scope, file),
    fields: toFields(type, scope, file),
  });
}

/** Without a direction, a port whose type is no known data type is an interface. */
function isInterfacePort(
  { type, direction }: Declaration,
  scope: Scope,
  interfaces: ReadonlySet<string>,
): boolean {
  if (type.form !== 'named' || type.package || scope.lookup(type.name)?.kind === 'type')
    return false;
  return !!type.modport || type.name === 'interface' || interfaces.has(type.name) || !direction;
}

function usedMembers({ name, type }: Declaration, unit: Unit, scope: Scope): string[] {
  if (
    type.form !== 'named' ||
    !/^\w+$/.test(name) ||
    scope.lookup(type.name, type.package)?.declaration?.role === 'typedef'
  )
    return [];
  const use = new RegExp(String.raw`(?<![\w.])${name}(?:\[[^\]]*\])*\.(\w+(?:\.\w+)?)`, 'g');
  const body = scope.text.text.slice(unit.headerEnd, unit.end);
  return [...new Set([...body.matchAll(use)].map((match) => match[1]!))];
}

export function toPorts(
  unit: Unit,
  scope: Scope,
  file: FileContext,
  interfaces: ReadonlySet<string>,
): Port[] {
  const declarations = unit.items.filter((item) => item.kind === 'declaration');
  // A Verilog-95 header names the ports; the body declares them, in any order.
  const isAnsi = unit.portNames.length === 0;
  const listed = new Set(unit.portNames.flatMap(({ nets }) => nets));
  const directed = new Set(
    declarations.filter(({ role }) => role === 'port').map(({ name }) => name),
  );
  const own = declarations.filter(
    ({ role, name }) =>
      role === 'port' || (listed.has(name) && !directed.has(name) && role === 'variable'),
  );
  const documentation = describePorts(own, file.comments);
  const ports = own.map((declaration, index): Port => {
    const { name, type, direction, unpacked } = declaration;
    const isInterface = isInterfacePort(declaration, scope, interfaces);
    const second =
      isAnsi || type.form !== 'implicit'
        ? undefined
        : declarations.findLast((each) => each.name === name);
    const fuller = second && second.type.packed.length >= type.packed.length ? second.type : type;
    return {
      name,
      ...file.text.position(declaration.at),
      ...documentation[index]!,
      ...typed(fuller, scope),
      ...(fuller.form === 'implicit' && { type: asWritten(`wire ${fuller.text}`).trim() }),
      ...(isInterface && { width: null }),
      direction: isInterface ? 'interface' : (direction ?? 'inout'),
      unpacked: asWritten(dimensionsText(unpacked)),
      usedMembers: isInterface ? [] : usedMembers(declaration, unit, scope),
      interface: isInterface ? { name: type.name, modport: type.modport ?? null } : null,
    };
  });
  if (isAnsi) return ports;
  const byName = new Map(ports.map((port) => [port.name, port]));
  const inHeader = describePorts(unit.portNames, file.comments);
  return unit.portNames.map((named, index): Port => {
    const nets = named.nets.flatMap((net) => byName.get(net) ?? []);
    const { group, ...documented } = inHeader[index]!;
    const undeclared = {
      ...declared(named, file),
      ...typed(IMPLICIT_TYPE, scope),
      width: null,
      unpacked: '',
      usedMembers: [],
      interface: null,
    };
    const port = nets[0] ?? { ...undeclared, direction: 'inout', group };
    const width = nets.length > 1 ? finite(sumOf(nets, (net) => net.width ?? NaN)) : port.width;
    return {
      ...port,
      ...(port.comment ? {} : documented),
      name: named.name,
      width,
      group: port.group ?? group,
    };
  });
}
