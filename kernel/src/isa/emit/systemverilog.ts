import type { BitRange, Instruction, Isa, Operand, Subfield } from '../../../../schemas/isa.js';
import { hexDigits, maskOf, rangeText, runsOf, widthOf } from '../bits.js';
import {
  banner,
  comment,
  indented,
  lowerName,
  paragraphs,
  Scope,
  upperName,
} from '../code-text.js';
import { opcodeBits, operandMask, paddingMask, segmentsOf } from '../layout.js';

const vector = (width: number): string => (width === 1 ? 'logic' : `logic [${width - 1}:0]`);
const literal = (value: bigint | string, width: number): string =>
  `${width}'h${hexDigits(value, width)}`;

interface Member {
  name: string;
  value: string;
  description: string;
}

function commaSeparated(items: string[][]): string[] {
  return items.flatMap((lines, index) =>
    index === items.length - 1 ? lines : [...lines.slice(0, -1), `${lines.at(-1)},`],
  );
}

class PackageEmitter {
  private readonly scope = new Scope('SystemVerilog', [
    'WIDTH_BITS',
    'word',
    'word_t',
    'opcode_e',
    'decode_opcode',
    'has_opcode',
  ]);
  private readonly opcodeWidth: number;
  private readonly opcodeNames = new Map<Instruction, string>();
  private readonly enumNames = new Map<string | null, string>();

  constructor(private readonly isa: Isa) {
    this.opcodeWidth = Math.max(1, ...isa.instructions.map(({ opcode }) => widthOf(opcode)));
    for (const item of isa.instructions)
      this.opcodeNames.set(item, this.scope.declare(`OP_${upperName(item.name)}`));
    for (const { name, members } of isa.enums)
      if (members.length > 0) this.enumNames.set(name, this.scope.declare(name));
  }

  private enumeration(name: string, width: number, members: Member[]): string[] {
    const items = members.map((member) => [
      ...comment('///', member.description),
      `${member.name} = ${literal(member.value, width)}`,
    ]);
    return [`typedef enum ${vector(width)} {`, ...indented(commaSeparated(items), 2), `} ${name};`];
  }

  private enums(): string[][] {
    return this.isa.enums.flatMap(({ name, width, description, members }) => {
      const type = this.enumNames.get(name);
      if (type === undefined) return [];
      const declared = members.map((item) => ({ ...item, name: this.scope.declare(item.name) }));
      return [[...comment('///', description), ...this.enumeration(type, width, declared)]];
    });
  }

  /** A member may not take the name of a type, which later members could no longer use. */
  private memberScope(...taken: string[]): Scope {
    return new Scope('SystemVerilog', ['word_t', 'opcode_e', ...this.enumNames.values(), ...taken]);
  }

  private padding(scope: Scope, range: BitRange): string {
    return `${vector(widthOf(range))} ${scope.declare(`reserved_${range.msb}`)};`;
  }

  private typeOf(field: Subfield): string {
    return this.enumNames.get(field.enum) ?? vector(widthOf(field));
  }

  private operandMember(operand: Operand, name: string): string[] {
    if (operand.subfields.length === 0) return [`${this.typeOf(operand)} ${name};`];
    const scope = this.memberScope();
    const members = [...operand.subfields, ...runsOf(paddingMask(operand))]
      .sort((a, b) => b.msb - a.msb)
      .flatMap((part: Subfield | BitRange) =>
        'name' in part
          ? [
              ...comment('///', part.description),
              `${this.typeOf(part)} ${scope.declare(part.name)};`,
            ]
          : [this.padding(scope, part)],
      );
    return ['struct packed {', ...indented(members, 2), `} ${name};`];
  }

  /** The struct covers the whole word, so that a word can be assigned to it. */
  private struct(instruction: Instruction): string[] {
    const scope = this.memberScope('opcode');
    const members = segmentsOf(this.isa, instruction).flatMap((segment) => {
      const width = widthOf(segment);
      if (segment.kind === 'opcode')
        return [`${width === this.opcodeWidth ? 'opcode_e' : vector(width)} opcode;`];
      if (segment.kind !== 'operand') return [this.padding(scope, segment)];
      const { operand } = segment;
      const name = scope.declare(operand.name);
      const isWhole = width === widthOf(operand);
      return [
        ...comment('///', operand.description),
        ...(isWhole ? this.operandMember(operand, name) : [`${vector(width)} ${name};`]),
      ];
    });
    const name = this.scope.declare(`${lowerName(instruction.name)}_fields_t`);
    return ['typedef struct packed {', ...indented(members, 2), `} ${name};`];
  }

  private encoder(instruction: Instruction): string[] {
    const { width } = this.isa;
    const name = this.scope.declare(`encode_${lowerName(instruction.name)}`);
    const scope = this.memberScope(name);
    const fields = instruction.operands.map((operand) => {
      const argument = scope.declare(operand.name);
      const shifted = `(word_t'(${argument}) << ${operand.lsb})`;
      const mask = operandMask(instruction, operand);
      return {
        parameter: `${vector(widthOf(operand))} ${argument}`,
        term: mask === maskOf(operand) ? shifted : `(${shifted} & ${literal(mask, width)})`,
      };
    });
    const terms = [literal(opcodeBits(instruction), width), ...fields.map(({ term }) => term)];
    return [
      `function automatic word_t ${name}(${fields.map(({ parameter }) => parameter).join(', ')});`,
      ...`  return ${terms.join('\n      | ')};`.split('\n'),
      'endfunction',
    ];
  }

  private decoders(): string[][] {
    const { instructions } = this.isa;
    const test = ({ opcode }: Instruction): string =>
      `word[${rangeText(opcode)}] == ${literal(opcode.value, widthOf(opcode))}`;
    const widest = instructions.find(({ opcode }) => widthOf(opcode) === this.opcodeWidth);
    if (!widest) return [];
    const others = instructions.filter(
      ({ opcode }) => rangeText(opcode) !== rangeText(widest.opcode),
    );
    return [
      [
        "/// Whether the word has an instruction's opcode. Reserved bits are not checked.",
        'function automatic logic has_opcode(word_t word);',
        ...`  return ${instructions.map(test).join('\n      || ')};`.split('\n'),
        'endfunction',
      ],
      [
        '/// Means nothing unless `has_opcode(word)`.',
        'function automatic opcode_e decode_opcode(word_t word);',
        ...others.map((item) => `  if (${test(item)}) return ${this.opcodeNames.get(item)};`),
        `  return opcode_e'(word[${rangeText(widest.opcode)}]);`,
        'endfunction',
      ],
    ];
  }

  emit(): string {
    const { isa } = this;
    const opcodes = [...this.opcodeNames].map(([{ opcode, description }, name]) => ({
      name,
      value: opcode.value,
      description,
    }));
    const blocks = [
      [`localparam int WIDTH_BITS = ${isa.width};`, 'typedef logic [WIDTH_BITS-1:0] word_t;'],
      opcodes.length > 0 ? this.enumeration('opcode_e', this.opcodeWidth, opcodes) : [],
      ...this.enums(),
      ...isa.instructions.map((instruction) => this.struct(instruction)),
      ...isa.instructions.map((instruction) => this.encoder(instruction)),
      ...this.decoders(),
    ];
    return paragraphs([
      banner('//', isa),
      [...comment('///', isa.description), `package ${lowerName(isa.name)}_pkg;`],
      ...blocks.map((lines) => indented(lines, 2)),
      ['endpackage'],
    ]);
  }
}

/** A package with the opcode enum, and a packed struct and an encoder for each instruction. */
export function isaToSystemVerilog(isa: Isa): string {
  return new PackageEmitter(isa).emit();
}
