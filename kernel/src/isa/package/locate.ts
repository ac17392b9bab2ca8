import type { Design, EnumMember, Package, Typedef } from '../../../../schemas/design.js';
import type { IsaConfig } from '../../../../schemas/config/isa.js';
import { UserError } from '../../io/errors.js';
import { didYouMean } from '../../io/nearest.js';
import { mnemonicsOf, namesLayoutOf, opcodeEnumsOf, wordsOf } from './names.js';
import { Types } from './types.js';

export interface OpcodeMatch {
  member: EnumMember;
  mnemonic: string;
  /** The types that could be its layout: one, unless names leave it open. */
  layouts: Typedef[];
  /** `pccx.toml` settles it, even when it gives no layout. */
  isStated: boolean;
}

/** A package that holds an instruction set. */
export interface IsaPackage {
  unit: Package;
  opcodeEnum: Typedef;
  opcodes: OpcodeMatch[];
}

function chosen<T extends { name: string }>(items: T[], name: string, what: string): T[] {
  const matches = items.filter((item) => item.name === name);
  if (matches.length > 0) return matches;
  const names = items.map((item) => item.name);
  const hint = didYouMean(name, names) || ` There are: ${names.slice(0, 12).join(', ') || 'none'}.`;
  throw new UserError(`pccx.toml: ${what} "${name}".${hint}`);
}

function match(design: Design, unit: Package, opcodeEnum: Typedef, config: IsaConfig): IsaPackage {
  const structs = new Types(design).structsOf(unit);
  const ownWords = wordsOf(unit.name);
  const mnemonics = mnemonicsOf(opcodeEnum);
  const opcodes = opcodeEnum.members.map((member, index): OpcodeMatch => {
    const mnemonic = mnemonics[index] ?? member.name;
    const stated = config.layouts?.[mnemonic] ?? config.layouts?.[member.name];
    if (stated !== undefined) {
      const layouts = structs.filter(({ name }) => name === stated);
      return { member, mnemonic, layouts, isStated: true };
    }
    // `load_word_t` is the layout of LOAD_WORD, if there is such an opcode, and not of LOAD.
    const longer = mnemonics.filter((other) => other.length > mnemonic.length);
    const layouts = structs.filter(
      ({ name }) =>
        namesLayoutOf(name, mnemonic, ownWords) &&
        !longer.some((other) => other.includes(mnemonic) && namesLayoutOf(name, other, ownWords)),
    );
    return { member, mnemonic, layouts, isStated: false };
  });
  return { unit, opcodeEnum, opcodes };
}

/** A stated name that matches nothing would otherwise be ignored without a word. */
function checkStatedLayouts(design: Design, found: IsaPackage, config: IsaConfig): void {
  const { unit, opcodeEnum, opcodes } = found;
  const structs = new Types(design).structsOf(unit);
  const names = opcodes.flatMap(({ mnemonic, member }) => [{ name: mnemonic }, member]);
  for (const [mnemonic, layout] of Object.entries(config.layouts ?? {})) {
    chosen(names, mnemonic, `isa.layouts: ${opcodeEnum.name} has no opcode`);
    if (layout) chosen(structs, layout, `isa.layouts.${mnemonic}: ${unit.name} has no struct`);
  }
}

/**
 * The packages that hold an instruction set. Unless `pccx.toml` names the package or its enum, at
 * least half of the opcodes must have a layout: many packages have an opcode enum and nothing more.
 */
export function isaPackagesIn(design: Design, config: IsaConfig): IsaPackage[] {
  const units =
    config.package === undefined
      ? design.packages
      : chosen(design.packages, config.package, 'isa.package: the design has no package');
  const enumsOf = (unit: Package): Typedef[] => unit.types.filter(({ kind }) => kind === 'enum');
  const stated =
    config.opcode_enum === undefined
      ? undefined
      : chosen(units.flatMap(enumsOf), config.opcode_enum, 'isa.opcode_enum: there is no enum');
  const candidates = units.flatMap((unit) => {
    const enums = stated?.filter((type) => unit.types.includes(type)) ?? opcodeEnumsOf(unit);
    return enums.map((opcodeEnum) => match(design, unit, opcodeEnum, config));
  });
  const convincing = candidates.filter(({ opcodes }) => {
    const matched = opcodes.filter(({ layouts, isStated }) => isStated || layouts.length > 0);
    return matched.length * 2 >= opcodes.length;
  });
  const isStated = config.package !== undefined || stated !== undefined;
  const possible = convincing.length === 0 && isStated ? candidates : convincing;
  // A package in a header beside one in a source file is most often its older form.
  const compiled = possible.filter(({ unit }) => !/\.s?vh$/i.test(unit.file));
  const found = compiled.length > 0 ? compiled : possible;
  if (found.length === 1) checkStatedLayouts(design, found[0]!, config);
  return found;
}
