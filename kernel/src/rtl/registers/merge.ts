import type { Register, RegisterField } from '../../../../schemas/registers.js';
import { combinedReset, commonAccess, isPlaced, shareBits } from './register.js';

type Item = Register | RegisterField;

export const sameName = (a: Item, b: Item): boolean =>
  a.name.toLowerCase() === b.name.toLowerCase();

/** Fills in what `item` lacks from `source`, keeping the mark of what was inferred. */
function filled<T extends Item>(item: T, source: Partial<Item> | undefined): T {
  const result = { ...item, inferred: [...item.inferred] };
  for (const property of ['access', 'reset'] as const) {
    const value = source?.[property] ?? null;
    if (item[property] !== null || value === null) continue;
    Object.assign(result, { [property]: value });
    if (source?.inferred?.includes(property)) result.inferred.push(property);
  }
  if (item.description || !source?.description) return result;
  return { ...result, description: source.description, translations: source.translations };
}

/** Hands a register's access and reset value down to its fields, and theirs up to it. */
export function completed(register: Register): Register {
  const { access, reset, inferred } = register;
  const fields = register.fields.map((field) => {
    const part =
      reset !== null && field.lsb !== null
        ? String(BigInt.asUintN(field.width, BigInt(reset) >> BigInt(field.lsb)))
        : null;
    return filled(field, { access, reset: part, inferred });
  });
  // Inferred fields may not be all that there are, so only stated ones give the register's value.
  const isStated = fields.every((field) => !field.inferred.includes('place'));
  const fromFields = {
    access: commonAccess(fields),
    reset: isStated ? combinedReset(fields) : null,
    inferred: fields.flatMap((field) => field.inferred),
  };
  const sorted = fields.toSorted((a, b) => (b.lsb ?? 0) - (a.lsb ?? 0));
  return { ...filled(register, fromFields), fields: sorted };
}

/** A package's register, with the fields that the module which decodes it shows in place. */
export function withDecoded(register: Register, decoded: Register): Register {
  const fields = decoded.fields.map((field) =>
    filled(
      field,
      register.fields.find((other) => sameName(field, other)),
    ),
  );
  const isLaidOut = register.fields.some(isPlaced) || fields.length === 0;
  return {
    ...filled(register, decoded),
    width: decoded.width ?? register.width,
    fields: isLaidOut ? register.fields : fields,
  };
}

/** What the tags state wins; the code fills in the rest. */
export function withStated(stated: Register, found: Register): Register {
  const own = completed(stated);
  const fields = own.fields.map((field) =>
    filled(
      field,
      found.fields.find(({ lsb, width }) => lsb === field.lsb && width === field.width),
    ),
  );
  const others = found.fields.filter(
    (field) =>
      !fields.some(
        (each) =>
          sameName(each, field) || (isPlaced(each) && isPlaced(field) && shareBits(each, field)),
      ),
  );
  // The stated access and reset value of a register hold for the fields found in it too.
  const inherited = others.map((field) => ({
    ...field,
    access: stated.access ? null : field.access,
    reset: stated.reset && isPlaced(field) ? null : field.reset,
    inferred: field.inferred.filter((property) => property === 'place' || !stated[property]),
  }));
  return {
    ...filled(own, found),
    // A constant that is compared with the upper bits of an address counts words.
    offset:
      stated.constant !== null && stated.constant === found.constant ? found.offset : stated.offset,
    width: stated.width ?? found.width,
    windowBytes: found.windowBytes,
    fields: [...fields, ...inherited],
  };
}
