import type { Instruction, Isa } from '../../../../schemas/isa.js';
import { maskOf, ones, rangeText, widthOf } from '../bits.js';
import { cHeader, cLiteral, cUnsigned } from '../c-header.js';
import { banner, comment, indented, lowerName, Scope, upperName } from '../code-text.js';
import { opcodeBits, operandMask, subfieldPlaces } from '../layout.js';

class CEmitter {
  private readonly prefix: string;
  private readonly word: string;
  private readonly macros = new Scope('C');

  constructor(private readonly isa: Isa) {
    // Names that begin with an underscore belong to the compiler.
    this.prefix = lowerName(isa.name).replace(/^_/, 'isa_');
    this.word = `${this.prefix}_word_t`;
  }

  private typeFor(width: number): string {
    return width > 64 ? this.word : cUnsigned(width);
  }

  private literal(value: bigint): string {
    if (value <= ones(64)) return cLiteral(value);
    return `((${this.word})${cLiteral(value >> 64n)} << 64 | ${cLiteral(value & ones(64))})`;
  }

  private define(parts: string[], value: bigint): string {
    const name = this.macros.declare(upperName([this.prefix, ...parts].join('_')));
    return `#define ${name} ${this.literal(value)}`;
  }

  private subfieldMacros(instruction: Instruction): string[] {
    return subfieldPlaces(instruction).flatMap(({ names, description, shift, mask }) => [
      ...comment('//', description),
      this.define([...names, 'SHIFT'], shift),
      this.define([...names, 'MASK'], mask),
    ]);
  }

  private instruction(instruction: Instruction): string[][] {
    const { prefix, word } = this;
    const scope = new Scope('C', [word, ...[8, 16, 32, 64].map(cUnsigned)]);
    const fields = instruction.operands.map((operand) => ({
      ...operand,
      name: scope.declare(operand.name),
      type: this.typeFor(widthOf(operand)),
      mask: this.literal(operandMask(instruction, operand) >> BigInt(operand.lsb)),
    }));
    const name = lowerName(instruction.name);
    const opcode = this.literal(opcodeBits(instruction));
    const parameters = fields.map((field) => `${field.type} ${field.name}`).join(', ');
    const terms = fields.map((field) => `(${word})(${field.name} & ${field.mask}) << ${field.lsb}`);
    const encoder = [
      ...comment('///', instruction.description),
      `static inline ${word} ${prefix}_encode_${name}(${parameters || 'void'}) {`,
      `  return (${word})(${[opcode, ...terms].join('\n      | ')});`,
      '}',
    ];
    const matcher = [
      `static inline bool ${prefix}_is_${name}(${word} word) {`,
      `  return (word & ${this.literal(maskOf(instruction.opcode))}) == ${opcode};`,
      '}',
    ];
    if (fields.length === 0) return [encoder, matcher];

    const struct = `${prefix}_${name}_fields_t`;
    const members = fields.flatMap((field) => [
      ...comment('///', `[${rangeText(field)}] ${field.description}`),
      `${field.type} ${field.name};`,
    ]);
    const decoder = [
      `static inline ${struct} ${prefix}_decode_${name}(${word} word) {`,
      `  ${struct} fields;`,
      ...fields.map(
        (field) =>
          `  fields.${field.name} = (${field.type})(word >> ${field.lsb} & ${field.mask});`,
      ),
      '  return fields;',
      '}',
    ];
    const type = ['typedef struct {', ...indented(members, 2), `} ${struct};`];
    return [this.subfieldMacros(instruction), encoder, matcher, type, decoder];
  }

  emit(): string {
    const { isa } = this;
    const wordType =
      isa.width > 64
        ? [
            '#ifndef __SIZEOF_INT128__',
            '#error "Words above 64 bits need unsigned __int128: use GCC or Clang on a 64-bit target."',
            '#endif',
            `__extension__ typedef unsigned __int128 ${this.word};`,
          ]
        : [`typedef ${cUnsigned(isa.width)} ${this.word};`];
    return cHeader(banner('//', isa), `PCCX_${upperName(this.prefix)}_ISA_H_`, [
      [this.define(['WIDTH_BITS'], BigInt(isa.width)), ...wordType],
      isa.instructions.map(({ name, opcode }) => this.define(['OP', name], BigInt(opcode.value))),
      ...isa.enums.map((values) => [
        ...comment('//', `${values.name}\n${values.description}`),
        ...values.members.map(({ name, value }) => this.define([name], BigInt(value))),
      ]),
      ...isa.instructions.flatMap((instruction) => this.instruction(instruction)),
    ]);
  }
}

/** A header for C99 and C++, with an encoder, a test and a decoder for each instruction. */
export function isaToC(isa: Isa): string {
  return new CEmitter(isa).emit();
}
