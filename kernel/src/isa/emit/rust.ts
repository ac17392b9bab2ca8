import type { Instruction, Isa } from '../../../../schemas/isa.js';
import { hex, maskOf, rangeText } from '../bits.js';
import {
  banner,
  comment,
  indented,
  lowerName,
  paragraphs,
  Scope,
  upperName,
} from '../code-text.js';
import { opcodeBits, operandMask, subfieldPlaces } from '../layout.js';

interface RustField {
  name: string;
  doc: string[];
  packed: string;
  unpacked: string;
}

interface RustInstruction {
  source: Instruction;
  variant: string;
  encoder: string;
  fields: RustField[];
}

const ALLOW_NAMES = '#[allow(non_camel_case_types, non_snake_case)]';

function constantsOf(isa: Isa, word: string, scope: Scope): string[][] {
  const constant = (name: string, value: bigint | string, doc: string): string[] => [
    ...comment('///', doc),
    `pub const ${scope.declare(upperName(name))}: ${word} = ${hex(value)};`,
  ];
  const parts = isa.instructions
    .flatMap(subfieldPlaces)
    .flatMap(({ names, description, shift, mask }) => [
      ...constant([...names, 'SHIFT'].join('_'), shift, description),
      ...constant([...names, 'MASK'].join('_'), mask, ''),
    ]);
  return [
    [`pub const ${scope.declare('WIDTH_BITS')}: u32 = ${isa.width};`],
    isa.instructions.flatMap(({ name, opcode }) => constant(`OP_${name}`, opcode.value, '')),
    ...isa.enums.map(({ members }) =>
      members.flatMap(({ name, value, description }) => constant(name, value, description)),
    ),
    parts,
  ];
}

/** `globals` are names that a binding may not shadow. */
function toRustInstruction(source: Instruction, globals: string[]): RustInstruction {
  const encoder = `encode_${lowerName(source.name)}`;
  const scope = new Scope('Rust', [...globals, encoder]);
  const fields = source.operands.map((operand) => {
    const name = scope.declare(operand.name);
    const mask = hex(operandMask(source, operand) >> BigInt(operand.lsb));
    return {
      name,
      doc: comment('///', `Bits ${rangeText(operand)}. ${operand.description}`),
      packed: operand.lsb ? `((${name} & ${mask}) << ${operand.lsb})` : `(${name} & ${mask})`,
      unpacked: operand.lsb ? `(word >> ${operand.lsb}) & ${mask}` : `word & ${mask}`,
    };
  });
  return { source, variant: new Scope('Rust').declare(upperName(source.name)), encoder, fields };
}

function encoderOf({ source, encoder, fields }: RustInstruction, word: string): string[] {
  const parameters = fields.map(({ name }) => `${name}: ${word}`).join(', ');
  return [
    ...comment('///', source.description),
    '#[allow(non_snake_case, clippy::too_many_arguments)]',
    `pub const fn ${encoder}(${parameters}) -> ${word} {`,
    `    ${hex(opcodeBits(source))}`,
    ...fields.map(({ packed }) => `        | ${packed}`),
    '}',
  ];
}

function braced(head: string, lines: string[], tail: string): string[] {
  return lines.length > 0 ? [`${head} {`, ...indented(lines, 4), `}${tail}`] : [`${head}${tail}`];
}

function instructionType(instructions: RustInstruction[], word: string): string[][] {
  const variants = instructions.flatMap(({ source, variant, fields }) => {
    const members = fields.flatMap(({ doc, name }) => [...doc, `${name}: ${word},`]);
    return [...comment('///', source.description), ...braced(variant, members, ',')];
  });
  const encodings = instructions.map(({ variant, encoder, fields }) => {
    const names = fields.map(({ name }) => name).join(', ');
    return `Self::${variant}${names && ` { ${names} }`} => ${encoder}(${names}),`;
  });
  const decodings = instructions.flatMap(({ source, variant, fields }) => {
    const members = fields.map(({ name, unpacked }) => `${name}: ${unpacked},`);
    const test = `if word & ${hex(maskOf(source.opcode))} == ${hex(opcodeBits(source))}`;
    return braced(test, braced(`return Some(Self::${variant}`, members, ');'), '');
  });
  const methods = [
    ...braced(`pub const fn encode(self) -> ${word}`, braced('match self', encodings, ''), ''),
    '',
    "/// `None` when the word has no instruction's opcode. Reserved bits are not checked.",
    ...braced(`pub const fn decode(word: ${word}) -> Option<Self>`, [...decodings, 'None'], ''),
  ];
  const derive = '#[derive(Clone, Copy, Debug, PartialEq, Eq)]';
  return [
    [ALLOW_NAMES, derive, ...braced('pub enum Instruction', variants, '')],
    [ALLOW_NAMES, ...braced('impl Instruction', methods, '')],
  ];
}

/** A `no_std` module. Values are `u64`, or `u128` when a word has more than 64 bits. */
export function isaToRust(isa: Isa): string {
  const word = isa.width > 64 ? 'u128' : 'u64';
  const scope = new Scope('Rust', ['Some', 'None', 'Ok', 'Err']);
  const constants = constantsOf(isa, word, scope);
  const instructions = isa.instructions.map((source) => toRustInstruction(source, scope.names()));
  return paragraphs([
    banner('//', isa),
    ...constants,
    ...instructions.map((instruction) => encoderOf(instruction, word)),
    ...(instructions.length > 0 ? instructionType(instructions, word) : []),
  ]);
}
