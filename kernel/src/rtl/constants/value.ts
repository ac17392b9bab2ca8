import { LIMITS } from '../limits.js';

interface Sized {
  /** All its bits, as `$bits` counts them. */
  width: number;
  isPacked: boolean;
  signed: boolean;
  /** Starts as zero rather than unknown. */
  isTwoState: boolean;
}

export interface ArrayType extends Sized {
  kind: 'array';
  left: number;
  right: number;
  element: Type;
}

export interface StructType extends Sized {
  kind: 'struct';
  isUnion: boolean;
  fields: { name: string; type: Type; lsb: number }[];
}

export type Type = ArrayType | StructType | (Sized & { kind: 'bit' | 'real' | 'string' });

export interface Integer {
  kind: 'integer';
  /** Never negative: two's complement within `type.width`. */
  bits: bigint;
  /** A mask of the bits that are x, z or not worked out. */
  unknown: bigint;
  type: Type;
  /** The string that the bits spell. */
  text?: string;
}

/** An unpacked array or struct, leftmost part first. A part that is not known is null. */
export interface Aggregate {
  kind: 'aggregate';
  parts: (Value | null)[];
  type: ArrayType | StructType;
}

export type Value = Integer | Aggregate | { kind: 'real'; number: number; type: Type };

/** One shared error, since it is thrown often and says nothing more. */
const NOT_CONSTANT = new Error('not a constant');

/** Ends an evaluation: the answer cannot be worked out, and is never guessed. */
export function giveUp(): never {
  throw NOT_CONSTANT;
}

/** Null where `compute` gives up, or overflows the stack. */
export function orNull<T>(compute: () => T): T | null {
  try {
    return compute();
  } catch (error) {
    if (error === NOT_CONSTANT || error instanceof RangeError) return null;
    throw error;
  }
}

const unpacked = { isPacked: false, signed: true, isTwoState: true };
export const LOGIC: Type = {
  kind: 'bit',
  width: 1,
  isPacked: true,
  signed: false,
  isTwoState: false,
};
export const BIT: Type = { ...LOGIC, isTwoState: true };
export const REAL: Type = { kind: 'real', width: 64, ...unpacked };
export const STRING: Type = { kind: 'string', width: NaN, ...unpacked };

export function arrayOf(element: Type, left: number, right: number, isPacked: boolean): ArrayType {
  const width = element.width * (Math.abs(left - right) + 1);
  const { isTwoState } = element;
  return { kind: 'array', left, right, element, width, isPacked, signed: false, isTwoState };
}

export function vector(width: number, signed: boolean = false, element: Type = LOGIC): Type {
  if (!(width >= 0)) giveUp();
  const { isTwoState } = element;
  return {
    kind: 'array',
    left: width - 1,
    right: 0,
    element,
    width,
    isPacked: true,
    signed,
    isTwoState,
  };
}

export const INT = vector(32, true, BIT);

export function lengthOf({ left, right }: ArrayType): number {
  return Math.abs(left - right) + 1;
}

export function mask(width: number): bigint {
  if (!(width <= LIMITS.valueWidth)) giveUp();
  return (1n << BigInt(width)) - 1n;
}

export function integer(bits: bigint, type: Type = INT, unknown: bigint = 0n): Integer {
  if (!(type.width <= LIMITS.valueWidth)) giveUp();
  unknown = BigInt.asUintN(type.width, unknown);
  return { kind: 'integer', bits: BigInt.asUintN(type.width, bits) & ~unknown, unknown, type };
}

export function real(number: number): Value {
  return Number.isFinite(number) ? { kind: 'real', number, type: REAL } : giveUp();
}

export function toBigInt(value: Value): bigint {
  if (value.kind === 'real') {
    return BigInt(Math.sign(value.number) * Math.round(Math.abs(value.number)));
  }
  if (value.kind !== 'integer' || value.unknown !== 0n) return giveUp();
  return value.type.signed ? BigInt.asIntN(value.type.width, value.bits) : value.bits;
}

export function toNumber(value: Value): number {
  return value.kind === 'real' ? value.number : Number(toBigInt(value));
}

export function isTrue(value: Value): boolean {
  return value.kind === 'integer' && value.bits !== 0n ? true : toNumber(value) !== 0;
}

/** What an assignment to a variable of `type` stores. */
export function convert(value: Value, type: Type): Value {
  if (type.kind === 'string') return value;
  if (type.kind === 'real') return real(toNumber(value));
  if (!type.isPacked) {
    const fits = value.kind === 'aggregate' && (type.kind === 'array' || type.kind === 'struct');
    return fits ? { ...value, type } : giveUp();
  }
  if (value.kind !== 'integer' || value.unknown === 0n) return integer(toBigInt(value), type);
  const extend = (bits: bigint): bigint =>
    value.type.signed ? BigInt.asIntN(value.type.width, bits) : bits;
  return integer(extend(value.bits), type, extend(value.unknown));
}

/** False for a plain vector, and for a union, whose members lie over each other. */
export function hasParts(type: Type): boolean {
  if (type.kind === 'array') return !type.isPacked || type.element.kind !== 'bit';
  return type.kind === 'struct' && !type.isUnion;
}

export function haveSameShape(left: Type, right: Type): boolean {
  if (left.isPacked !== right.isPacked || !Object.is(left.width, right.width)) return false;
  return left.kind === 'array' && right.kind === 'array'
    ? haveSameShape(left.element, right.element)
    : left.kind === right.kind;
}

export function partTypes(type: ArrayType | StructType): Type[] {
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  if (lengthOf(type) > LIMITS.valueWidth) giveUp();
  return new Array<Type>(lengthOf(type)).fill(type.element);
}

/** Joins parts, leftmost first, into a value of `type`. */
export function assemble(parts: (Value | null)[], type: ArrayType | StructType): Value {
  if (!type.isPacked) return { kind: 'aggregate', parts, type };
  let bits = 0n;
  let unknown = 0n;
  partTypes(type).forEach(({ width }, index) => {
    const part = parts[index];
    bits = (bits << BigInt(width)) | (part?.kind === 'integer' ? part.bits : 0n);
    unknown = (unknown << BigInt(width)) | (part?.kind === 'integer' ? part.unknown : mask(width));
  });
  return integer(bits, type, unknown);
}

/** What a variable holds before it is assigned. */
export function initialValue(type: Type): Value {
  if (type.isPacked) return integer(0n, type, type.isTwoState ? 0n : -1n);
  if (type.kind === 'real') return real(0);
  if (type.kind !== 'array' && type.kind !== 'struct') return stringValue('');
  return assemble(partTypes(type).map(initialValue), type);
}

export function stringValue(text: string): Integer {
  const bytes = Buffer.from(text || '\0');
  return { ...integer(BigInt(`0x${bytes.toString('hex')}`), vector(bytes.length * 8)), text };
}

const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

function parseNumber(spelled: string): Value {
  const text = spelled.replace(/[\s_]/g, '').toLowerCase();
  if (/^\d+$/.test(text)) {
    return integer(BigInt(text), vector(Math.max(32, BigInt(text).toString(2).length), true));
  }
  const [, size, signed, base, digits = ''] = /^(\d*)'(s?)([bodh])(.+)$/.exec(text) ?? [];
  if (!base) return real(Number(text));
  let bits = 0n;
  let unknown = 0n;
  if (base === 'd') bits = /^\d+$/.test(digits) ? BigInt(digits) : 0n;
  const step = BITS_PER_DIGIT[base] ?? 0;
  for (const digit of step ? digits : '') {
    const amount = parseInt(digit, 2 ** step);
    bits = (bits << BigInt(step)) | BigInt(amount || 0);
    unknown = (unknown << BigInt(step)) | (Number.isNaN(amount) ? mask(step) : 0n);
  }
  // An unknown leading digit fills all the bits above it.
  if (/^[xz?]/.test(digits)) unknown |= -1n << BigInt(digits.length * step);
  const width = size ? Number(size) : Math.max(32, bits.toString(2).length);
  return integer(bits, vector(width, signed === 's'), unknown);
}

const MAX_LITERALS = 10_000;
const literals = new Map<string, Value>();

export function literal(text: string): Value {
  if (literals.size > MAX_LITERALS) literals.clear();
  if (!literals.has(text)) literals.set(text, parseNumber(text));
  return literals.get(text)!;
}

/** Integers in decimal and exact at any width; null if any part is unknown. */
export function formatValue(value: Value | null): string | null {
  if (value === null) return null;
  if (value.kind === 'real') return String(value.number);
  if (value.kind === 'integer') {
    if (value.text !== undefined) return JSON.stringify(value.text);
    return value.unknown === 0n ? toBigInt(value).toString() : null;
  }
  const parts = value.parts.map(formatValue);
  return parts.includes(null) ? null : `'{${parts.join(', ')}}`;
}
