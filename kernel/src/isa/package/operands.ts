import type { Documented, Field, Package, Typedef } from '../../../../schemas/design.js';
import type { BitRange, Operand, ReservedRange, Subfield } from '../../../../schemas/isa.js';
import type { Described } from '../../../../schemas/values.js';
import { didYouMean } from '../../io/nearest.js';
import { rangeText } from '../bits.js';
import type { Diagnostics } from '../diagnostics.js';
import { isPadding } from './names.js';
import type { Types } from './types.js';

/** `[59:43] 17-bit` at the start of a comment, which the manual works out for itself. */
const WRITTEN_RANGE = /^\[\s*(\d+)\s*(?::\s*(\d+)\s*)?\][\s,:-]*/;
const WRITTEN_WIDTH = /^\d+[- ]bits?(\s*[,:;.-]\s*|\s*$)/;

export function describedBy({ description, translations }: Documented): Described {
  return {
    description: description.replace(WRITTEN_RANGE, '').replace(WRITTEN_WIDTH, ''),
    translations,
  };
}

/** Reads the members of one instruction's struct as its operands. */
export class OperandReader {
  /** The enums that operands use, wherever they are declared. */
  readonly enums = new Set<Typedef>();

  constructor(
    private readonly unit: Package,
    private readonly types: Types,
    private readonly fieldTypes: Readonly<Record<string, string>>,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** A plain vector may still have a type that explains it: `cvo_func_e` for `cvo_func`. */
  private explainingType(mnemonic: string, field: Field): Typedef | undefined {
    const stated = this.fieldTypes[`${mnemonic}.${field.name}`];
    if (stated === undefined) {
      const names = [`${mnemonic}_${field.name}`, field.name].flatMap((stem) =>
        ['_e', '_t'].map((suffix) => (stem + suffix).toLowerCase()),
      );
      const namesakes = names.flatMap((name) =>
        this.unit.types.filter(
          (type) => type.name.toLowerCase() === name && type.width === field.width,
        ),
      );
      return this.types.resolve(field) ?? (namesakes[0] && this.types.resolve(namesakes[0]));
    }
    const type = this.unit.types.find(({ name }) => name === stated);
    if (type?.width === field.width) return this.types.resolve(type);
    if (stated === '') return undefined;
    const names = this.unit.types.map(({ name }) => name);
    const hint = (!type && didYouMean(stated, names)) || ' Mend it in pccx.toml.';
    const message = `isa.field_types gives ${mnemonic}.${field.name} the type ${stated}, but ${this.unit.name} has no such type of ${field.width} bits.${hint}`;
    this.diagnostics.error('unknown-type', field, message);
    return undefined;
  }

  /** A comment may count bits in the word, or in the member's own struct. */
  private checkWrittenRange(field: Field, inWord: BitRange): void {
    const match = WRITTEN_RANGE.exec(field.description);
    if (!match) return;
    const written = rangeText({ msb: Number(match[1]), lsb: Number(match[2] ?? match[1]) });
    if ([inWord, field as BitRange].some((range) => rangeText(range) === written)) return;
    const message = `the comment on ${field.name} says [${written}], but its bits are [${rangeText(inWord)}]. Mend the comment, or the struct.`;
    this.diagnostics.warning('stale-bit-comment', field, message);
  }

  private placed(field: Field, offset: number, type: Typedef | undefined): Subfield {
    const range = { msb: offset + (field.msb ?? 0), lsb: offset + (field.lsb ?? 0) };
    this.checkWrittenRange(field, range);
    if (type?.kind === 'enum') this.enums.add(type);
    const { name, file, line } = field;
    const values = type?.kind === 'enum' ? type.name : null;
    const own = describedBy(field);
    const declared = this.types.named(field.typeReference);
    const text = own.description || declared?.kind !== 'alias' ? own : describedBy(declared);
    return { name, file, line, ...text, ...range, enum: values };
  }

  /** Members of members are flattened, with their names joined by dots. */
  private subfields(members: Field[], offset: number): Subfield[] {
    return members
      .filter(({ name }) => !isPadding(name))
      .flatMap((member) => {
        const part = this.placed(member, offset, this.types.resolve(member));
        const inner = this.subfields(this.types.membersOf(member), part.lsb);
        if (inner.length === 0) return [part];
        return inner.map((leaf) => ({ ...leaf, name: `${member.name}.${leaf.name}` }));
      });
  }

  /** `offset` is the bit of the word at which the struct starts. */
  read(
    mnemonic: string,
    members: Field[],
    offset: number,
  ): { operands: Operand[]; reserved: ReservedRange[] } {
    const reserved = members
      .filter(({ name }) => isPadding(name))
      .map((member) => {
        const { msb, lsb, file, line } = this.placed(member, offset, undefined);
        return { msb, lsb, file, line };
      });
    const operands = members
      .filter(({ name }) => !isPadding(name))
      .map((member) => {
        const type = this.explainingType(mnemonic, member);
        const operand = this.placed(member, offset, type);
        const parts = type?.kind === 'struct' ? type.fields : this.types.membersOf(member);
        return { ...operand, subfields: this.subfields(parts, operand.lsb) };
      });
    return { operands, reserved };
  }
}
