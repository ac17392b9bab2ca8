import { z } from 'zod';
import { Decimal, Described } from './values.js';

export const ISA_SCHEMA_VERSION = 1;

/** Both ends are inclusive, and bit 0 is the least significant of the instruction word. */
export const BitRange = z.object({ msb: z.int(), lsb: z.int() });
export type BitRange = z.infer<typeof BitRange>;

const declared = {
  name: z.string(),
  file: z.string(),
  line: z.int(),
  /** Where a TOML source has it, such as `opcodes[1].fields[0]`. */
  key: z.string().optional(),
  ...Described.shape,
};

export const IsaEnum = z.object({
  ...declared,
  width: z.int(),
  members: z.array(z.object({ ...declared, value: Decimal })),
});
export type IsaEnum = z.infer<typeof IsaEnum>;

/** A named part of an operand, such as one flag. */
export const Subfield = z.object({
  ...declared,
  ...BitRange.shape,
  /** The enum that names its values. */
  enum: z.string().nullable(),
});
export type Subfield = z.infer<typeof Subfield>;

export const Operand = Subfield.extend({ subfields: z.array(Subfield) });
export type Operand = z.infer<typeof Operand>;

export const ReservedRange = z.object({
  ...BitRange.shape,
  file: z.string(),
  line: z.int(),
  key: z.string().optional(),
});
export type ReservedRange = z.infer<typeof ReservedRange>;

export const Instruction = z.object({
  ...declared,
  opcode: z.object({ ...BitRange.shape, value: Decimal }),
  /** In the order of an encoder's arguments. */
  operands: z.array(Operand),
  /** Bits that must be zero, beside those that the whole ISA reserves. */
  reserved: z.array(ReservedRange),
  details: Described,
  pseudocode: z.string(),
  flagsAffected: z.string(),
  exceptions: z.array(z.object({ name: z.string(), ...Described.shape })),
  example: z.string(),
});
export type Instruction = z.infer<typeof Instruction>;

/** An instruction set, from ISA TOML or from a SystemVerilog package. */
export const Isa = z.object({
  schemaVersion: z.literal(ISA_SCHEMA_VERSION),
  ...declared,
  source: z.enum(['toml', 'systemverilog']),
  /** Empty when there is none. */
  version: z.string(),
  citation: z.string(),
  width: z.int(),
  /** Bits that must be zero in every instruction. */
  reserved: z.array(ReservedRange),
  instructions: z.array(Instruction),
  enums: z.array(IsaEnum),
});
export type Isa = z.infer<typeof Isa>;
