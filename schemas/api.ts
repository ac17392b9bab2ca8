import { z } from 'zod';
import { ArgumentDirection, MemorySpace, TypeKind } from './api-toml.js';
import { Decimal, Described } from './values.js';

export const API_SCHEMA_VERSION = 1;

const declared = {
  name: z.string(),
  file: z.string(),
  line: z.int(),
  /** Where the TOML has it, such as `functions[1].args[0]`. */
  key: z.string(),
  ...Described.shape,
};

/** `const char**` has the base `char`, which is const, and two pointers. */
export const CType = z.object({ base: z.string(), isConst: z.boolean(), pointers: z.int() });
export type CType = z.infer<typeof CType>;

export const ApiConstant = z.object({ ...declared, value: Decimal });
export type ApiConstant = z.infer<typeof ApiConstant>;

export const ApiType = z.object({
  ...declared,
  kind: TypeKind,
  fields: z.array(z.object({ ...declared, type: CType })),
  variants: z.array(ApiConstant),
});
export type ApiType = z.infer<typeof ApiType>;

export const ApiFunction = z.object({
  ...declared,
  group: z.string().nullable(),
  returns: z.object({ type: CType, ...Described.shape }),
  args: z.array(
    z.object({
      ...declared,
      type: CType,
      direction: ArgumentDirection.nullable(),
      memory: MemorySpace.nullable(),
    }),
  ),
  errors: z.array(z.object(declared)),
  limits: z.array(z.string()),
  see: z.array(z.string()),
  example: z.string(),
});
export type ApiFunction = z.infer<typeof ApiFunction>;

/** A driver's C interface. */
export const Api = z.object({
  schemaVersion: z.literal(API_SCHEMA_VERSION),
  ...declared,
  version: z.string(),
  prefix: z.string(),
  citation: z.string(),
  groups: z.array(z.object({ ...declared, koreanName: z.string() })),
  types: z.array(ApiType),
  functions: z.array(ApiFunction),
  errors: z.array(ApiConstant),
});
export type Api = z.infer<typeof Api>;
