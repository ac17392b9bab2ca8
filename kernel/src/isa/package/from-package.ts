import type { IsaConfig } from '../../../../schemas/config/isa.js';
import type { Design, Field, Typedef } from '../../../../schemas/design.js';
import {
  type BitRange,
  type Instruction,
  type Isa,
  ISA_SCHEMA_VERSION,
  type IsaEnum,
} from '../../../../schemas/isa.js';
import { didYouMean } from '../../io/nearest.js';
import type { Diagnostics } from '../diagnostics.js';
import type { IsaPackage, OpcodeMatch } from './locate.js';
import { describedBy, OperandReader } from './operands.js';
import { Types } from './types.js';

/** Where the opcode and the body lie in a word. */
interface Frame {
  width: number;
  opcode: BitRange;
  /** The bit at which a struct without the opcode starts. */
  bodyOffset: number;
}

const NO_TEXT = { description: '', translations: {} };

function commonest(values: number[]): number | undefined {
  const votes = (value: number): number => values.filter((other) => other === value).length;
  return values.toSorted((a, b) => votes(b) - votes(a))[0];
}

class PackageReader {
  private readonly types: Types;
  private readonly operands: OperandReader;

  constructor(
    design: Design,
    private readonly found: IsaPackage,
    private readonly config: IsaConfig,
    private readonly diagnostics: Diagnostics,
  ) {
    this.types = new Types(design);
    this.operands = new OperandReader(
      found.unit,
      this.types,
      config.field_types ?? {},
      diagnostics,
    );
  }

  private opcodeMember(struct: Typedef | undefined): Field | undefined {
    return (
      struct?.fields.find((field) => this.types.resolve(field) === this.found.opcodeEnum) ??
      struct?.fields.find(({ name }) => /^op_?code$/i.test(name))
    );
  }

  private layoutOf({ layouts }: OpcodeMatch): Typedef | undefined {
    return layouts[0] && this.types.resolve(layouts[0]);
  }

  /** The opcode is above the body, unless a struct of just those two says that it is below. */
  private frame(opcodeWidth: number): Frame {
    const widths = this.found.opcodes.flatMap((opcode) => {
      const layout = this.layoutOf(opcode);
      return layout?.width ? [layout.width + (this.opcodeMember(layout) ? 0 : opcodeWidth)] : [];
    });
    const width = commonest(widths) ?? opcodeWidth;
    const wholeWords = this.found.unit.types
      .filter((type) => type.kind === 'struct' && type.width === width)
      .flatMap((type) => this.opcodeMember(type) ?? []);
    const lsb = commonest(wholeWords.map((member) => member.lsb ?? 0)) ?? width - opcodeWidth;
    const opcode = { msb: lsb + opcodeWidth - 1, lsb };
    return { width, opcode, bodyOffset: lsb === 0 ? opcodeWidth : 0 };
  }

  /** Reports an opcode whose layout is missing, doubtful or of the wrong size. */
  private isReadable(opcode: OpcodeMatch, frame: Frame, opcodeWidth: number): boolean {
    const { member, mnemonic, layouts, isStated } = opcode;
    const layout = this.layoutOf(opcode);
    const fix = `under [isa.layouts] in pccx.toml, as ${mnemonic} = "TYPE"`;
    const refuse = (code: string, message: string): false => {
      this.diagnostics.error(code, layouts[0] ?? member, message);
      return false;
    };
    if (layouts.length > 1) {
      const names = layouts.map(({ name }) => name).join(' or ');
      return refuse(
        'ambiguous-layout',
        `the layout of ${mnemonic} may be ${names}. Choose ${fix}.`,
      );
    }
    if (member.value === null || layout?.width === null) {
      const message = `the encoding of ${mnemonic} depends on something that is not in the sources. Add the packages and headers that it uses.`;
      return refuse('unknown-encoding', message);
    }
    if (!layout) {
      const message = `no packed struct is named after ${mnemonic}, so it is shown without operands. Name its struct ${fix}, or "" if it has none.`;
      if (!isStated) this.diagnostics.warning('missing-layout', member, message);
      return true;
    }
    const expected = frame.width - (this.opcodeMember(layout) ? 0 : opcodeWidth);
    if (layout.width === expected) return true;
    const message = `${layouts[0]?.name} has ${layout.width} bits, but the other layouts call for ${expected}. Pad it with a member called reserved.`;
    return refuse('layout-width', message);
  }

  private instruction(opcode: OpcodeMatch, frame: Frame): Instruction {
    const { member, mnemonic, layouts } = opcode;
    const layout = this.layoutOf(opcode);
    const own = this.opcodeMember(layout);
    const members = layout?.fields.filter((field) => field !== own) ?? [];
    const range = own ? { msb: own.msb ?? 0, lsb: own.lsb ?? 0 } : frame.opcode;
    const { operands, reserved } = this.operands.read(
      mnemonic,
      members,
      own ? 0 : frame.bodyOffset,
    );
    if (!layout && opcode.isStated) {
      const { file, line } = member;
      if (range.lsb > 0) reserved.push({ msb: range.lsb - 1, lsb: 0, file, line });
      if (range.msb < frame.width - 1)
        reserved.push({ msb: frame.width - 1, lsb: range.msb + 1, file, line });
    }
    // The comment on a struct that two opcodes share speaks for both only if it names both.
    const documented = layout?.description.includes(mnemonic) ? layout : layouts[0];
    return {
      name: mnemonic,
      file: member.file,
      line: member.line,
      ...describedBy(member),
      opcode: { ...range, value: member.value ?? '0' },
      operands,
      reserved,
      details: documented ? describedBy(documented) : NO_TEXT,
      pseudocode: '',
      flagsAffected: '',
      exceptions: [],
      example: '',
    };
  }

  /** Every other enum of the package, since routes and modes belong in a manual too. */
  private enums(): IsaEnum[] {
    const { unit, opcodeEnum } = this.found;
    const own = unit.types.filter((type) => type.kind === 'enum' && type !== opcodeEnum);
    return [...new Set([...own, ...this.operands.enums])].flatMap((type) => {
      const { name, file, line, width } = type;
      if (width === null) return [];
      const members = type.members.flatMap((member) => {
        if (member.value === null) return [];
        const value = String(BigInt.asUintN(width, BigInt(member.value)));
        return [{ name: member.name, file, line: member.line, ...describedBy(member), value }];
      });
      return [{ name, file, line, ...describedBy(type), width, members }];
    });
  }

  private checkStatedFields(instructions: Instruction[]): void {
    const names = instructions.flatMap(({ name, operands }) =>
      operands.map((operand) => `${name}.${operand.name}`),
    );
    for (const key of Object.keys(this.config.field_types ?? {})) {
      if (names.includes(key)) continue;
      const hint = didYouMean(key, names) || ' Mend it in pccx.toml.';
      const message = `isa.field_types names "${key}", which is no field.${hint}`;
      this.diagnostics.error('unknown-field', this.found.unit, message);
    }
  }

  read(): Isa {
    const { unit, opcodeEnum, opcodes } = this.found;
    const opcodeWidth = opcodeEnum.width ?? 0;
    const frame = this.frame(opcodeWidth);
    const instructions = opcodes
      .filter((opcode) => this.isReadable(opcode, frame, opcodeWidth))
      .map((opcode) => this.instruction(opcode, frame));
    this.checkStatedFields(instructions);
    return {
      schemaVersion: ISA_SCHEMA_VERSION,
      name: this.config.name ?? unit.name.replace(/_(pkg|package)$/i, ''),
      file: unit.file,
      line: unit.line,
      ...describedBy(unit),
      source: 'systemverilog',
      version: this.config.version ?? '',
      citation: '',
      width: frame.width,
      reserved: [],
      instructions,
      enums: this.enums(),
    };
  }
}

export function isaFromPackage(
  design: Design,
  found: IsaPackage,
  config: IsaConfig,
  diagnostics: Diagnostics,
): Isa {
  return new PackageReader(design, found, config, diagnostics).read();
}
