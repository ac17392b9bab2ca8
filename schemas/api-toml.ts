import { z } from 'zod';
import { TomlInteger } from './values.js';

const named = {
  name: z.string(),
  doc: z.string().default('').describe('What it is, in Markdown'),
  doc_ko: z.string().default('').describe('The same in Korean'),
};

const ty = z.string().describe('A C type: a declared or built-in name, with const and * if needed');

export const TypeKind = z.enum(['opaque', 'struct', 'enum']);
export const ArgumentDirection = z.enum(['in', 'out', 'inout']);
export const MemorySpace = z.enum(['host', 'device', 'either']);

const Type = z.strictObject({
  ...named,
  kind: TypeKind,
  fields: z.array(z.strictObject({ ...named, ty })).default([]),
  variants: z
    .array(
      z.strictObject({
        ...named,
        value: TomlInteger.optional().describe('One more than the variant before, when absent'),
      }),
    )
    .default([]),
});

const Argument = z.strictObject({
  ...named,
  ty,
  direction: ArgumentDirection.optional().describe('Whether the function reads it or writes it'),
  memory: MemorySpace.optional().describe('Where the memory that it refers to lies'),
});

const ApiFunction = z.strictObject({
  ...named,
  returns: ty,
  args: z.array(Argument).default([]),
  group: z.string().optional().describe('The entry of `groups` that it is listed under'),
  returns_doc: z.string().default('').describe('What the result means'),
  returns_doc_ko: z.string().default('').describe('The same in Korean'),
  errors: z
    .array(z.strictObject(named))
    .default([])
    .describe('Codes that it may return, each with when it does'),
  limits: z.array(z.string()).default([]).describe('Sizes, alignment, threads and the like'),
  see: z.array(z.string()).default([]).describe('Related functions, types and errors'),
  example: z.string().default('').describe('Typical use, in C'),
});

/** A driver API. Its reader reports an unknown key as a warning and goes on. */
export const ApiToml = z.strictObject({
  ...named,
  version: z.string().default(''),
  prefix: z.string().default('').describe('What the name of every function begins with'),
  citation: z.string().default('').describe('A paper or URL, copied to the outputs'),
  groups: z
    .array(z.strictObject({ ...named, name_ko: z.string().default('') }))
    .default([])
    .describe('Sections of the reference, in order'),
  types: z.array(Type).default([]),
  functions: z.array(ApiFunction).default([]),
  errors: z.array(z.strictObject({ ...named, value: TomlInteger })).default([]),
});
export type ApiToml = z.infer<typeof ApiToml>;
