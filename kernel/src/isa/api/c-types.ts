import type { Api, ApiType, CType } from '../../../../schemas/api.js';

interface Binding {
  rust: string;
  ctypes: string;
}

const ffi = (name: string, ctypes: string = name): Binding => ({
  rust: `core::ffi::${name}`,
  ctypes,
});

const FIXED_WIDTH = [8, 16, 32, 64].flatMap((bits): [string, Binding][] => [
  [`int${bits}_t`, { rust: `i${bits}`, ctypes: `c_int${bits}` }],
  [`uint${bits}_t`, { rust: `u${bits}`, ctypes: `c_uint${bits}` }],
]);

/** The types that need no declaration, and what each binding calls them. */
export const BUILT_IN_TYPES: ReadonlyMap<string, Binding> = new Map([
  ['void', ffi('c_void', 'c_void_p')],
  ['bool', { rust: 'bool', ctypes: 'c_bool' }],
  ['float', { rust: 'f32', ctypes: 'c_float' }],
  ['double', { rust: 'f64', ctypes: 'c_double' }],
  ['char', ffi('c_char')],
  ['signed char', ffi('c_schar', 'c_byte')],
  ['unsigned char', ffi('c_uchar', 'c_ubyte')],
  ['short', ffi('c_short')],
  ['unsigned short', ffi('c_ushort')],
  ['int', ffi('c_int')],
  ['unsigned int', ffi('c_uint')],
  ['long', ffi('c_long')],
  ['unsigned long', ffi('c_ulong')],
  ['long long', ffi('c_longlong')],
  ['unsigned long long', ffi('c_ulonglong')],
  ...FIXED_WIDTH,
  ['size_t', { rust: 'usize', ctypes: 'c_size_t' }],
  ['ssize_t', { rust: 'isize', ctypes: 'c_ssize_t' }],
  ['intptr_t', { rust: 'isize', ctypes: 'c_ssize_t' }],
  ['uintptr_t', { rust: 'usize', ctypes: 'c_size_t' }],
]);

export function parseCType(text: string): CType {
  const words = text.replaceAll('*', ' * ').trim().split(/\s+/);
  let pointers = 0;
  for (; words.at(-1) === '*'; words.pop()) pointers++;
  const isConst = words[0] === 'const' && words.length > 1;
  return { base: words.slice(isConst ? 1 : 0).join(' '), isConst, pointers };
}

export function cTypeText({ base, isConst, pointers }: CType): string {
  return `${isConst ? 'const ' : ''}${base}${'*'.repeat(pointers)}`;
}

export function isVoid({ base, pointers }: CType): boolean {
  return base === 'void' && pointers === 0;
}

export function fitsSigned(value: string, bits: number): boolean {
  return BigInt.asIntN(bits, BigInt(value)) === BigInt(value);
}

/** A C enum is an `int`, so one with larger values becomes a plain 64-bit integer. */
export function isWideEnum({ variants }: ApiType): boolean {
  return variants.some(({ value }) => !fitsSigned(value, 32));
}

/** C has no empty structs, so one without fields can only be handled through a pointer. */
export function isOpaque({ kind, fields }: ApiType): boolean {
  return kind === 'opaque' || (kind === 'struct' && fields.length === 0);
}

/** The structs, each after those that it holds by value, and any that hold themselves. */
export function structOrder({ types }: Api): { ordered: ApiType[]; cyclic: ApiType[] } {
  const structs = types.filter((type) => type.kind === 'struct' && !isOpaque(type));
  const byName = new Map(structs.map((type) => [type.name, type]));
  const ordered = new Set<ApiType>();
  const cyclic = new Set<ApiType>();
  const open = new Set<ApiType>();
  const visit = (struct: ApiType): void => {
    if (open.has(struct)) cyclic.add(struct);
    if (open.has(struct) || ordered.has(struct)) return;
    open.add(struct);
    for (const { type } of struct.fields) {
      const held = type.pointers === 0 ? byName.get(type.base) : undefined;
      if (held) visit(held);
    }
    open.delete(struct);
    ordered.add(struct);
  };
  structs.forEach(visit);
  return { ordered: [...ordered], cyclic: [...cyclic] };
}
