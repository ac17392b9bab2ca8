import type { BitRange, Instruction, Isa, Subfield } from '../../../schemas/isa.js';
import { didYouMean } from '../io/nearest.js';
import { count } from '../io/words.js';
import { bitsText, fits, hex, maskOf, rangeText, widthOf } from './bits.js';
import { checkNames, repeats, warnOfKeyword } from './check-names.js';
import { identifier, lowerName } from './code-text.js';
import type { Diagnostics, Place } from './diagnostics.js';
import { opcodeBits, unassignedMask } from './layout.js';

const WIDTH_LIMITS = { least: 8, most: 128 };

/** Reports a range that is reversed or outside the word, and says whether it is sound. */
function checkRange(
  diagnostics: Diagnostics,
  isa: Isa,
  what: string,
  range: BitRange & Place,
): boolean {
  if (range.lsb > range.msb) {
    const message = `${what} has lsb ${range.lsb} above msb ${range.msb}. Swap them.`;
    diagnostics.error('reversed-range', range, message);
  }
  const highest = Math.max(range.msb, range.lsb);
  if (highest >= isa.width) {
    const message = `${what} reaches bit ${highest}, but the word ends at bit ${isa.width - 1}. Move it, or widen the word.`;
    diagnostics.error('range-outside-word', range, message);
  }
  return range.lsb <= range.msb && highest < isa.width;
}

/** Reports an opcode that cannot be placed in the word, and says whether it is sound. */
function checkOpcode(diagnostics: Diagnostics, isa: Isa, instruction: Instruction): boolean {
  const { name, opcode } = instruction;
  const bits = widthOf(opcode);
  if (bits < 1 || opcode.lsb < 0 || opcode.msb >= isa.width) {
    const message = `the ${bits}-bit opcode of ${name} does not fit in the ${isa.width}-bit word. Set opcode_field_bits to at least 1 and keep it inside the word.`;
    diagnostics.error('opcode-bits', instruction, message);
    return false;
  }
  if (!fits(BigInt(opcode.value), bits)) {
    const message = `the encoding of ${name}, ${opcode.value}, does not fit in ${count(bits, 'unsigned bit')}. Change it, or widen the opcode.`;
    diagnostics.error('encoding-too-large', instruction, message);
    return false;
  }
  return true;
}

function checkOpcodesApart(diagnostics: Diagnostics, instructions: Instruction[]): void {
  for (const [later, earlier] of repeats(instructions, ({ opcode }) => opcode.value)) {
    const message = `${later.name} and ${earlier.name} both have the encoding ${hex(later.opcode.value)}. Change one.`;
    diagnostics.error('duplicate-encoding', later, message);
  }
  const [first] = instructions;
  const odd = instructions.filter(({ opcode }) => rangeText(opcode) !== rangeText(first!.opcode));
  for (const instruction of odd) {
    const message = `the opcode of ${instruction.name} is in bits ${rangeText(instruction.opcode)}, but that of ${first!.name} is in ${rangeText(first!.opcode)}. If that is not meant, set opcode_field_bits on every opcode: it is 6 when absent.`;
    diagnostics.warning('mixed-opcode-bits', instruction, message);
  }
  if (odd.length === 0) return;
  instructions.forEach((later, index) => {
    const earlier = instructions.slice(0, index).find((other) => {
      const shared = maskOf(later.opcode) & maskOf(other.opcode);
      const agree = ((opcodeBits(later) ^ opcodeBits(other)) & shared) === 0n;
      return agree && other.opcode.value !== later.opcode.value;
    });
    if (!earlier) return;
    const message = `one word can match both ${later.name} and ${earlier.name}, since their opcodes agree wherever they overlap. Change one.`;
    diagnostics.error('ambiguous-opcode', later, message);
  });
}

/** Checks the operands of an instruction, or the parts of an operand. Returns the sound ones. */
function checkFields<T extends Subfield>(
  diagnostics: Diagnostics,
  isa: Isa,
  owner: string,
  fields: T[],
): T[] {
  checkNames(diagnostics, 'field', fields, identifier);
  const sound = fields.filter((field) =>
    checkRange(diagnostics, isa, `${owner}.${field.name}`, field),
  );
  sound.forEach((field, index) => {
    const name = `${owner}.${field.name}`;
    warnOfKeyword(diagnostics, field, ['C', 'Rust', 'SystemVerilog']);
    const earlier = sound.slice(0, index).filter((other) => maskOf(field) & maskOf(other));
    for (const other of earlier) {
      const message = `${name} shares ${bitsText(maskOf(field) & maskOf(other))} with ${other.name}. Move one of them.`;
      diagnostics.error('field-overlap', field, message);
    }
    if (field.enum === null) return;
    const values = isa.enums.find((candidate) => candidate.name === field.enum);
    if (!values) {
      const names = isa.enums.map((candidate) => candidate.name);
      const hint = didYouMean(field.enum, names) || ' Declare it under [[enums]].';
      diagnostics.error(
        'unknown-enum',
        field,
        `${name} names the unknown enum ${field.enum}.${hint}`,
      );
    } else if (values.width !== widthOf(field)) {
      const message = `${name} has ${count(widthOf(field), 'bit')}, but its enum ${values.name} has ${values.width}. Make them agree.`;
      diagnostics.error('enum-width', field, message);
    }
  });
  return sound;
}

/** Checks an instruction's fields and reserved ranges, and says whether all lie within the word. */
function checkLayout(diagnostics: Diagnostics, isa: Isa, instruction: Instruction): boolean {
  const { name, operands } = instruction;
  const reserved = instruction.reserved.filter((range) =>
    checkRange(diagnostics, isa, `a reserved range of ${name}`, range),
  );
  const sound = checkFields(diagnostics, isa, name, operands);
  for (const operand of sound) {
    const full = `${name}.${operand.name}`;
    for (const range of [...isa.reserved, ...reserved]) {
      const shared = maskOf(operand) & maskOf(range);
      if (!shared) continue;
      const message = `${full} uses ${bitsText(shared)}, reserved on line ${range.line}. Move the field, or shrink the reserved range.`;
      diagnostics.error('field-in-reserved', operand, message);
    }
    const inOpcode = maskOf(operand) & maskOf(instruction.opcode);
    if (inOpcode) {
      const message = `${full} reaches into the opcode at ${bitsText(inOpcode)}, which it cannot set. Move the field, or check opcode_field_bits.`;
      diagnostics.warning('field-in-opcode', operand, message);
    }
    for (const part of checkFields(diagnostics, isa, full, operand.subfields)) {
      if (part.msb <= operand.msb && part.lsb >= operand.lsb) continue;
      const message = `${full}.${part.name} lies outside bits ${rangeText(operand)}. Count its bits in the whole word.`;
      diagnostics.error('subfield-outside-field', part, message);
    }
  }
  return sound.length === operands.length && reserved.length === instruction.reserved.length;
}

function checkUseOfBits(diagnostics: Diagnostics, isa: Isa, instruction: Instruction): void {
  for (const range of [...isa.reserved, ...instruction.reserved]) {
    const set = opcodeBits(instruction) & maskOf(range);
    if (!set) continue;
    const message = `the opcode of ${instruction.name} sets ${bitsText(set)}, reserved on line ${range.line}. Change one of them.`;
    diagnostics.error('opcode-in-reserved', instruction, message);
  }
  const unassigned = unassignedMask(isa, instruction);
  if (!unassigned) return;
  const message = `${instruction.name} leaves ${bitsText(unassigned)} unassigned. Add a field, or a \`reserved\` list to the opcode.`;
  diagnostics.warning('unassigned-bits', instruction, message);
}

function checkEnums(diagnostics: Diagnostics, isa: Isa): void {
  checkNames(diagnostics, 'enum', isa.enums, lowerName);
  for (const { name, width, members } of isa.enums) {
    checkNames(diagnostics, 'enum value', members, identifier);
    for (const member of members.filter(({ value }) => !fits(BigInt(value), width))) {
      const message = `${member.name} is ${member.value}, which does not fit in the ${count(width, 'unsigned bit')} of ${name}. Change it, or widen the enum.`;
      diagnostics.error('enum-width', member, message);
    }
    for (const [later, earlier] of repeats(members, ({ value }) => value)) {
      const message = `${later.name} and ${earlier.name} are both ${later.value}. Change one.`;
      diagnostics.error('duplicate-value', later, message);
    }
  }
}

/** Applies every rule to an instruction set from either source. */
export function checkIsa(isa: Isa, diagnostics: Diagnostics, widthPlace: Place = isa): void {
  checkNames(diagnostics, 'instruction set', [isa]);
  if (isa.width < WIDTH_LIMITS.least || isa.width > WIDTH_LIMITS.most) {
    const message = `a word has ${isa.width} bits. Make it ${WIDTH_LIMITS.least} to ${WIDTH_LIMITS.most}.`;
    diagnostics.error('word-width', widthPlace, message);
  }
  if (isa.instructions.length === 0)
    diagnostics.warning('no-opcodes', { ...isa, key: undefined }, 'there are no opcodes. Add one.');
  for (const range of isa.reserved) checkRange(diagnostics, isa, 'a reserved range', range);
  checkNames(diagnostics, 'opcode', isa.instructions, lowerName);
  const placed: Instruction[] = [];
  for (const instruction of isa.instructions) {
    const isPlaced = checkOpcode(diagnostics, isa, instruction);
    const isLaidOut = checkLayout(diagnostics, isa, instruction);
    if (isPlaced) placed.push(instruction);
    if (isPlaced && isLaidOut) checkUseOfBits(diagnostics, isa, instruction);
  }
  checkOpcodesApart(diagnostics, placed);
  checkEnums(diagnostics, isa);
}
