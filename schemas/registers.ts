import { z } from 'zod';
import { Decimal, Described } from './values.js';

export const REGISTERS_SCHEMA_VERSION = 1;

/** Read-write, read-only, write-only, write 1 to clear, 1 to set, 0 to clear, and read to clear. */
export const Access = z.enum(['rw', 'ro', 'wo', 'w1c', 'w1s', 'w0c', 'rc']);
export type Access = z.infer<typeof Access>;

/** A property that the sources do not settle is null. */
const shared = {
  name: z.string(),
  file: z.string(),
  line: z.int(),
  ...Described.shape,
  access: Access.nullable(),
  reset: Decimal.nullable(),
  /** What was worked out from the code, not stated in a doc comment. `place` is the offset or bits. */
  inferred: z.array(z.enum(['place', 'access', 'reset'])),
};

export const RegisterField = z.object({
  ...shared,
  width: z.int(),
  lsb: z.int().nullable(),
});
export type RegisterField = z.infer<typeof RegisterField>;

export const Register = z.object({
  ...shared,
  offset: z.int(),
  /** The constant that holds the offset. */
  constant: z.string().nullable(),
  width: z.int().nullable(),
  /** The size of a window, which is a range of addresses and has no fields. */
  windowBytes: z.int().nullable(),
  /** Highest first. */
  fields: z.array(RegisterField),
});
export type Register = z.infer<typeof Register>;

/** The registers that a module's `case` statements decode from one address. */
export const AddressDecoder = z.object({
  /** The signal that is decoded. */
  address: z.string(),
  /** `word` when offsets count registers, not bytes. */
  addressing: z.enum(['byte', 'word']),
  registers: z.array(Register),
});
export type AddressDecoder = z.infer<typeof AddressDecoder>;

export const RegisterMap = AddressDecoder.omit({ address: true }).extend({
  name: z.string(),
  /** Ids of the package or module that declares it, then of any module that decodes it. */
  units: z.array(z.string()),
  file: z.string(),
  line: z.int(),
});
export type RegisterMap = z.infer<typeof RegisterMap>;
