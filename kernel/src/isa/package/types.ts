import type { Design, Field, Package, Typedef, TypeReference } from '../../../../schemas/design.js';
import { sumOf } from '../../io/totals.js';

/** Follows typedefs, across packages, to the enum or struct behind them. */
export class Types {
  constructor(private readonly design: Design) {}

  named(reference: TypeReference | null): Typedef | undefined {
    return this.design.packages
      .find(({ id }) => id === reference?.owner)
      ?.types.find(({ name }) => name === reference?.name);
  }

  /** An array of enums or structs is wider than its element, and stays a plain vector. */
  resolve(start: Typedef | Field): Typedef | undefined {
    let type = 'kind' in start ? start : this.named(start.typeReference);
    const seen = new Set<Typedef>();
    while (type?.kind === 'alias' && !seen.has(type)) {
      seen.add(type);
      type = this.named(type.typeReference);
    }
    return type?.kind !== 'alias' && type?.width === start.width ? type : undefined;
  }

  /** The structs of a package, and its aliases of structs. */
  structsOf(unit: Package): Typedef[] {
    return unit.types.filter((type) => this.resolve(type)?.kind === 'struct');
  }

  /** The members of a field that is a struct. */
  membersOf(field: Field): Field[] {
    if (field.fields) {
      const width = sumOf(field.fields, (member) => member.width ?? NaN);
      return width === field.width ? field.fields : [];
    }
    const type = this.resolve(field);
    return type?.kind === 'struct' ? type.fields : [];
  }
}
