import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import type { Register, RegisterMap } from '../../../../schemas/registers.js';
import { sameName } from './merge.js';
import { isPlaced, msbOf, type Placed, shareBits } from './register.js';

export const hexOffset = (offset: number): string => `0x${offset.toString(16).toUpperCase()}`;

export function registerError(code: string, { file, line }: Placed, message: string): Diagnostic {
  return { severity: 'error', code, file, line, message };
}

/** One address may be one register when read and another when written. */
function mayShare(a: Pick<Register, 'access'>, b: Pick<Register, 'access'>): boolean {
  return [a.access, b.access].sort().join() === 'ro,wo';
}

/** The addresses that a register takes; only its first when its width is not known. */
function extentOf({ addressing }: RegisterMap, { windowBytes, width }: Register): number {
  return addressing === 'word' ? 1 : (windowBytes ?? Math.ceil((width ?? 8) / 8));
}

function* checkFields(register: Register): Generator<Diagnostic> {
  const fields = register.fields.filter(isPlaced).sort((a, b) => a.line - b.line);
  for (const [index, field] of fields.entries()) {
    const name = `${register.name}.${field.name}`;
    for (const other of fields.slice(0, index)) {
      if (sameName(field, other)) {
        const message = `${name} is already declared on line ${other.line}. Rename one of them.`;
        yield registerError('register-duplicate', field, message);
      }
      if (shareBits(field, other) && !mayShare(field, other)) {
        const message = `${name} shares bit ${Math.max(field.lsb, other.lsb)} with ${other.name} on line ${other.line}. Move one of them.`;
        yield registerError('register-overlap', field, message);
      }
    }
    if (register.width !== null && msbOf(field) >= register.width) {
      const message = `${name} reaches bit ${msbOf(field)} of a ${register.width}-bit register. Move it, or give the register a width=.`;
      yield registerError('register-range', field, message);
    }
  }
  for (const item of [register, ...fields]) {
    if (
      item.reset === null ||
      item.width === null ||
      BigInt(item.reset) >> BigInt(item.width) === 0n
    )
      continue;
    const message = `the reset value of ${item.name} does not fit in its ${item.width} bits. Change one of them.`;
    yield registerError('register-range', item, message);
  }
}

/** Expects the registers in the order of their offsets. */
export function* checkRegisterMap(map: RegisterMap): Generator<Diagnostic> {
  const named = new Map<string, Register>();
  let open: Register[] = [];
  for (const register of map.registers) {
    const namesake = named.get(register.name.toLowerCase());
    named.set(register.name.toLowerCase(), register);
    if (namesake) {
      const message = `register ${register.name} is also declared on line ${namesake.line}. Rename one of them.`;
      yield registerError('register-duplicate', register, message);
    }
    open = open.filter((other) => other.offset + extentOf(map, other) > register.offset);
    for (const other of open.filter((each) => !mayShare(each, register))) {
      const message = `register ${register.name} at ${hexOffset(register.offset)} overlaps ${other.name} at ${hexOffset(other.offset)} on line ${other.line}. Move one of them.`;
      yield registerError('register-overlap', register, message);
    }
    open.push(register);
    yield* checkFields(register);
  }
}
