import type { Register, RegisterMap } from '../../../../schemas/registers.js';
import { isPlaced, msbOf } from '../../rtl/registers/register.js';

/** What an export takes a register to be when the sources do not give its width. */
const USUAL_WIDTH = 32;

/** A power of two, wide enough for the fields. An unknown width stops short of the next register. */
export function storageWidth(map: RegisterMap, register: Register): number {
  const next = map.registers.find(({ offset }) => offset > register.offset);
  const room = next && map.addressing === 'byte' ? 8 * (next.offset - register.offset) : Infinity;
  const assumed = 2 ** Math.floor(Math.log2(Math.min(USUAL_WIDTH, room)));
  const tops = register.fields.filter(isPlaced).map((field) => msbOf(field) + 1);
  return 2 ** Math.ceil(Math.log2(Math.max(8, register.width ?? assumed, ...tops)));
}

/** The sentence that heads an export whose offsets count registers. */
export function addressingNote({ addressing }: RegisterMap): string {
  return addressing === 'word' ? 'The design addresses these registers by index, not by byte.' : '';
}

export function inferredNote({ inferred }: Pick<Register, 'inferred'>, place: string): string {
  const names = inferred.map((property) => (property === 'place' ? place : property));
  return names.length > 0 ? `Inferred: ${names.join(', ')}.` : '';
}
