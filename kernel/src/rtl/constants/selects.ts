import {
  type ArrayType,
  arrayOf,
  convert,
  giveUp,
  integer,
  lengthOf,
  mask,
  type Type,
  type Value,
} from './value.js';

/** A part of a value: `lsb` finds it in a packed one, `position` in an unpacked one. */
export interface Selection {
  type: Type;
  lsb: number;
  position: number;
  /** The elements in a slice. */
  length?: number;
}

function asArray(type: Type): ArrayType {
  if (type.kind === 'array') return type;
  const bit: Type = { ...type, kind: 'bit', width: 1, signed: false };
  return type.isPacked ? arrayOf(bit, type.width - 1, 0, true) : giveUp();
}

export function elementType(type: Type): Type {
  return asArray(type).element;
}

export function selectRange(type: Type, first: number, last: number): Selection {
  const array = asArray(type);
  const positionOf = (index: number): number =>
    array.left >= array.right ? array.left - index : index - array.left;
  const position = Math.min(positionOf(first), positionOf(last));
  const length = Math.abs(first - last) + 1;
  if (position < 0 || position + length > lengthOf(array)) giveUp();
  const lsb = (lengthOf(array) - position - length) * array.element.width;
  return { type: arrayOf(array.element, length - 1, 0, array.isPacked), lsb, position, length };
}

export function selectIndex(type: Type, index: number): Selection {
  return { ...selectRange(type, index, index), type: elementType(type), length: undefined };
}

export function selectMember(type: Type, name: string): Selection {
  const fields = type.kind === 'struct' ? type.fields : [];
  const position = fields.findIndex((field) => field.name === name);
  return { ...(fields[position] ?? giveUp()), position };
}

export function readSelection(whole: Value, { type, lsb, position, length }: Selection): Value {
  if (whole.kind === 'integer') {
    return integer(whole.bits >> BigInt(lsb), type, whole.unknown >> BigInt(lsb));
  }
  if (whole.kind === 'real') return giveUp();
  if (length === undefined || type.kind !== 'array') return whole.parts[position] ?? giveUp();
  return { kind: 'aggregate', parts: whole.parts.slice(position, position + length), type };
}

/** A copy of `whole` with one part replaced; null stands for a part that is not known. */
export function writeSelection(whole: Value, selection: Selection, part: Value | null): Value {
  const stored = part && convert(part, selection.type);
  if (whole.kind === 'aggregate' && selection.length === undefined) {
    return { ...whole, parts: whole.parts.with(selection.position, stored) };
  }
  if (whole.kind !== 'integer') return giveUp();
  const shift = BigInt(selection.lsb);
  const ones = mask(selection.type.width);
  const [bits, unknown] = stored?.kind === 'integer' ? [stored.bits, stored.unknown] : [0n, ones];
  const merge = (old: bigint, fresh: bigint): bigint => (old & ~(ones << shift)) | (fresh << shift);
  return integer(merge(whole.bits, bits), whole.type, merge(whole.unknown, unknown));
}
