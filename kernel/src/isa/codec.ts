import type { Instruction, Isa, Subfield } from '../../../schemas/isa.js';
import { UserError } from '../io/errors.js';
import { parseInteger } from '../io/integers.js';
import { didYouMean } from '../io/nearest.js';
import { count } from '../io/words.js';
import { bitsText, extract, fits, hex, maskOf, ones, rangeText, widthOf } from './bits.js';
import {
  fieldsOf,
  opcodeBits,
  operandMask,
  paddingMask,
  reservedMask,
  unassignedMask,
} from './layout.js';

export interface DecodedField {
  /** A part of an operand is named `operand.part`. */
  name: string;
  msb: number;
  lsb: number;
  /** Decimal. */
  value: string;
  /** The enum member that has this value. */
  meaning: string | null;
}

export interface DecodedWord {
  /** Hexadecimal, with all its digits. */
  word: string;
  width: number;
  instruction: string;
  fields: DecodedField[];
  /** Why the word is not a legal one, if it is not. */
  problems: string[];
}

function find<T extends { name: string }>(items: T[], name: string, what: string): T {
  const found =
    items.find((item) => item.name === name) ??
    items.find((item) => item.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const names = items.map((item) => item.name);
  const hint = didYouMean(name, names) || ` It has ${names.join(', ') || 'none'}.`;
  throw new UserError(`${what} "${name}".${hint}`);
}

export function findInstruction(isa: Isa, mnemonic: string): Instruction {
  return find(isa.instructions, mnemonic, `${isa.file} has no instruction`);
}

function membersOf(isa: Isa, field: Subfield): { name: string; value: string }[] {
  return isa.enums.find(({ name }) => name === field.enum)?.members ?? [];
}

function valueFor(isa: Isa, field: Subfield, text: string): bigint {
  let value = parseInteger(text);
  if (value === undefined && field.enum !== null)
    value = BigInt(find(membersOf(isa, field), text, `${field.name} has no value`).value);
  if (value === undefined)
    throw new UserError(`${field.name}: "${text}" is not a number. Write 27, 0x1B or 0b11011.`);
  const width = widthOf(field);
  if (!fits(value, width)) {
    throw new UserError(
      `${field.name}: ${text} does not fit in ${count(width, 'bit')}. Give 0 to ${ones(width)}.`,
    );
  }
  return value;
}

/**
 * Encodes one instruction. An operand is `name=value`, or a bare value for the next one in order;
 * those left out are zero. A value that does not fit is refused, never masked.
 */
export function encode(isa: Isa, mnemonic: string, operands: readonly string[]): bigint {
  const instruction = findInstruction(isa, mnemonic);
  const fields = fieldsOf(instruction);
  let word = opcodeBits(instruction);
  let given = 0n;
  operands.forEach((operand, position) => {
    const equals = operand.indexOf('=');
    const field =
      equals < 0
        ? instruction.operands[position]
        : find(fields, operand.slice(0, equals), `${instruction.name} has no field`);
    if (!field) {
      const takes = count(instruction.operands.length, 'operand');
      throw new UserError(`${instruction.name} takes ${takes}. Remove "${operand}".`);
    }
    if (given & maskOf(field))
      throw new UserError(`${field.name} is given more than once. Give each bit one value.`);
    given |= maskOf(field);
    word |= valueFor(isa, field, operand.slice(equals + 1)) << BigInt(field.lsb);
    if ((word & maskOf(instruction.opcode)) !== opcodeBits(instruction)) {
      throw new UserError(
        `${field.name} would change the opcode in bits ${rangeText(instruction.opcode)}. Give a value that leaves them alone.`,
      );
    }
  });
  return word;
}

export function decode(isa: Isa, word: bigint): DecodedWord {
  if (!fits(word, isa.width)) {
    throw new UserError(
      `The word does not fit in the ${isa.width} bits of ${isa.name}. Give 0 to ${hex(ones(isa.width))}.`,
    );
  }
  const text = hex(word, isa.width);
  const instruction = isa.instructions.find(
    (candidate) => (word & maskOf(candidate.opcode)) === opcodeBits(candidate),
  );
  if (!instruction) {
    throw new UserError(
      `${text} has no opcode of ${isa.name}. Check the word and its byte order; \`pccx isa show\` lists the opcodes.`,
    );
  }
  const problems: string[] = [];
  const reserved = instruction.operands.reduce(
    (mask, operand) => mask | (paddingMask(operand) & operandMask(instruction, operand)),
    reservedMask(isa, instruction),
  );
  if (word & reserved) problems.push(`Reserved ${bitsText(word & reserved)} must be zero.`);
  const stray = word & unassignedMask(isa, instruction);
  if (stray) problems.push(`No field accounts for the set ${bitsText(stray)}.`);

  const fields = fieldsOf(instruction).map((field) => {
    const value = String(extract(word & operandMask(instruction, field), field));
    const meaning = membersOf(isa, field).find((member) => member.value === value)?.name ?? null;
    if (field.enum !== null && meaning === null)
      problems.push(`${field.name} is ${value}, which is no value of ${field.enum}.`);
    return { name: field.name, msb: field.msb, lsb: field.lsb, value, meaning };
  });
  return { word: text, width: isa.width, instruction: instruction.name, fields, problems };
}
