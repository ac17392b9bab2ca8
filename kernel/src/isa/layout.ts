import type { BitRange, Instruction, Isa, Operand, Subfield } from '../../../schemas/isa.js';
import { maskOf, maskOfAll, ones, rangeText, runsOf } from './bits.js';

/** A stretch of an instruction word. */
export type Segment = BitRange &
  ({ kind: 'operand'; operand: Operand } | { kind: 'opcode' | 'reserved' | 'unassigned' });

interface SubfieldPlace {
  names: string[];
  description: string;
  shift: bigint;
  mask: bigint;
}

/** The operands, each followed by its parts, which are named `operand.part`. */
export function fieldsOf({ operands }: Instruction): Subfield[] {
  return operands.flatMap((operand) => [
    operand,
    ...operand.subfields.map((part) => ({ ...part, name: `${operand.name}.${part.name}` })),
  ]);
}

/** The opcode's value, in place. */
export function opcodeBits({ opcode }: Instruction): bigint {
  return BigInt(opcode.value) << BigInt(opcode.lsb);
}

/** The bits that an operand can set: the opcode wins where the two meet. */
export function operandMask(instruction: Instruction, operand: BitRange): bigint {
  return maskOf(operand) & ~maskOf(instruction.opcode);
}

/** The bits of an operand that none of its subfields has, when it has some. They must be zero. */
export function paddingMask(operand: Operand): bigint {
  return operand.subfields.length > 0 ? maskOf(operand) & ~maskOfAll(operand.subfields) : 0n;
}

export function reservedMask(isa: Isa, instruction: Instruction): bigint {
  return maskOfAll([...isa.reserved, ...instruction.reserved]) & ~maskOf(instruction.opcode);
}

export function unassignedMask(isa: Isa, instruction: Instruction): bigint {
  const assigned = maskOfAll([instruction.opcode, ...instruction.operands]);
  return ones(isa.width) & ~assigned & ~reservedMask(isa, instruction);
}

/** Each part of an operand, with the names that lead to it and its place within the operand's value. */
export function subfieldPlaces({ name, operands }: Instruction): SubfieldPlace[] {
  return operands.flatMap((operand) =>
    operand.subfields.map((part) => ({
      names: [name, operand.name, part.name],
      description: part.description,
      shift: BigInt(part.lsb - operand.lsb),
      mask: maskOf(part) >> BigInt(operand.lsb),
    })),
  );
}

/** Every bit of the word exactly once, highest first. */
export function segmentsOf(isa: Isa, instruction: Instruction): Segment[] {
  const plain = (kind: 'opcode' | 'reserved' | 'unassigned', mask: bigint): Segment[] =>
    runsOf(mask).map((range) => ({ ...range, kind }));
  return [
    ...plain('opcode', maskOf(instruction.opcode)),
    ...plain('reserved', reservedMask(isa, instruction)),
    ...plain('unassigned', unassignedMask(isa, instruction)),
    ...instruction.operands.flatMap((operand) =>
      runsOf(operandMask(instruction, operand)).map((range): Segment => ({
        ...range,
        kind: 'operand',
        operand,
      })),
    ),
  ].sort((a, b) => b.msb - a.msb);
}

/** Instructions that have the same layout. */
export interface Family {
  /** A, B, ... Z, AA, AB, ... */
  name: string;
  members: [Instruction, ...Instruction[]];
}

function letters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : letters(Math.floor(index / 26) - 1) + last;
}

export function familiesOf(isa: Isa): Family[] {
  const families = new Map<string, Family>();
  for (const instruction of isa.instructions) {
    const layout = segmentsOf(isa, instruction)
      .map(
        (part) => `${part.kind === 'operand' ? part.operand.name : part.kind}@${rangeText(part)}`,
      )
      .join();
    const family = families.get(layout);
    if (family) family.members.push(instruction);
    else families.set(layout, { name: letters(families.size), members: [instruction] });
  }
  return [...families.values()];
}

/** Where every instruction has its opcode; undefined when they differ. */
export function commonOpcodeRange({ instructions }: Isa): BitRange | undefined {
  const ranges = new Set(instructions.map(({ opcode }) => rangeText(opcode)));
  return ranges.size === 1 ? instructions[0]?.opcode : undefined;
}
