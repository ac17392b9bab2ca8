import type { Access, Register, RegisterField } from '../../../../schemas/registers.js';

export type Placed = Pick<Register, 'file' | 'line'>;

/** A field whose bits are known. */
export type PlacedField = RegisterField & { lsb: number };

export const UNDESCRIBED = { description: '', translations: {} };

export function isPlaced(field: RegisterField): field is PlacedField {
  return field.lsb !== null;
}

export function msbOf({ lsb, width }: { lsb: number; width: number }): number {
  return lsb + width - 1;
}

export function shareBits(
  a: { lsb: number; width: number },
  b: { lsb: number; width: number },
): boolean {
  return a.lsb <= msbOf(b) && b.lsb <= msbOf(a);
}

/** Marks every known property of a register or a field as inferred. */
export function asInferred<T extends Pick<Register, 'access' | 'reset'>>(
  item: T,
): T & Pick<Register, 'inferred'> {
  const known = (['access', 'reset'] as const).filter((property) => item[property] !== null);
  return Object.assign(item, { inferred: ['place' as const, ...known] });
}

/** The access that all the fields have. */
export function commonAccess(fields: readonly RegisterField[]): Access | null {
  return new Set(fields.map(({ access }) => access)).size === 1 ? fields[0]!.access : null;
}

/** The reset value of a register whose fields all have a place and a reset value. */
export function combinedReset(fields: readonly RegisterField[]): string | null {
  let value = 0n;
  for (const { lsb, reset } of fields) {
    if (lsb === null || reset === null) return null;
    value |= BigInt(reset) << BigInt(lsb);
  }
  return fields.length > 0 ? String(value) : null;
}

/** Names without the leading words, and the marks of an address, that they all have. */
export function registerNames(constants: readonly string[], blockName: string = ''): string[] {
  const words = blockName.match(/[a-z\d]+/gi) ?? [];
  // `uart_reg_top` has constants that begin with `UART_`.
  const block = words
    .map((_, dropped) => new RegExp(`^${words.slice(0, words.length - dropped).join('_')}_`, 'i'))
    .find((prefix) => constants.every((constant) => prefix.test(constant)));
  const marks = [/^(REG_)?(ADDR|ADR|OFFSET|REG)_/i, /_(OFFSET|OFFS|ADDR|ADR)$/i];
  return (block ? [block, ...marks] : marks).reduce(
    (names, pattern) => {
      const short = names.map((name) => name.replace(pattern, ''));
      return short.every((name, index) => name && name !== names[index]) ? short : names;
    },
    [...constants],
  );
}
