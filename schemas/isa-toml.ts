import { z } from 'zod';
import { TomlInteger } from './values.js';

const bit = z.int().min(0).max(255);
const text = (meaning: string): z.ZodDefault<z.ZodString> =>
  z.string().default('').describe(meaning);

const described = {
  description: text('What it is, in Markdown'),
  description_ko: text('The description in Korean'),
};

const range = {
  msb: bit.describe('Highest bit, inclusive'),
  lsb: bit.describe('Lowest bit, inclusive; bit 0 is the least significant'),
};

const subfield = {
  name: z.string(),
  ...range,
  ...described,
  enum: z.string().optional().describe('The entry of `enums` that names its values'),
};

const Field = z.strictObject({
  ...subfield,
  subfields: z
    .array(z.strictObject(subfield))
    .default([])
    .describe('Named parts, such as flags, with bits counted in the whole word'),
});

const Opcode = z.strictObject({
  name: z.string().describe('Mnemonic'),
  encoding: TomlInteger.describe('Value of the opcode bits'),
  opcode_field_bits: bit.default(6).describe('Width of the opcode'),
  opcode_lsb: bit.optional().describe('Lowest bit of the opcode, when it is not at the top'),
  ...described,
  fields: z.array(Field).default([]).describe("Operands, in the order of an encoder's arguments"),
  reserved: z.array(z.strictObject(range)).default([]).describe('Bits that must be zero here'),
  details: text('The long description, in Markdown'),
  details_ko: text('The details in Korean'),
  pseudocode: text('What the instruction does, as code'),
  flags_affected: text('Status that the instruction changes, in Markdown'),
  exceptions: z.array(z.strictObject({ name: z.string(), ...described })).default([]),
  example: text('Typical use, as code'),
});

const Enum = z.strictObject({
  name: z.string(),
  width_bits: z.int().min(1).max(128),
  ...described,
  values: z.array(z.strictObject({ name: z.string(), value: TomlInteger, ...described })),
});

/** An ISA description. Its reader reports an unknown key as a warning and goes on. */
export const IsaToml = z.strictObject({
  name: z.string().describe('Used in generated identifiers'),
  width_bits: bit.describe('Size of an instruction, 8 to 128'),
  version: text('Version of the instruction set'),
  citation: text('A paper or URL, copied to the outputs'),
  ...described,
  opcodes: z.array(Opcode),
  reserved: z
    .array(z.strictObject(range))
    .default([])
    .describe('Bits that must be zero in every instruction'),
  enums: z.array(Enum).default([]).describe('Named values of fields'),
});
export type IsaToml = z.infer<typeof IsaToml>;
