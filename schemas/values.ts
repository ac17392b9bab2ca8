import { z } from 'zod';

/** TOML's integers end at 64 bits and JavaScript's at 53, so a large one may be a string. */
export const TomlInteger = z.union([z.int(), z.string().regex(/^(-?\d+|0x[\da-fA-F]+)$/)], {
  error: 'expected a whole number, such as 12 or 0x0C',
});

/** An integer as decimal text, since JSON numbers lose digits above 2^53. */
export const Decimal = z.string().regex(/^-?\d+$/);

/** A time in a result: a BigInt beyond 2^53. */
export const Time = z.union([z.number(), z.bigint()]);

/** Prose in the safe Markdown subset, and the same in other languages, by code (`ko`). */
export const Described = z.object({
  description: z.string(),
  translations: z.record(z.string(), z.string()),
});
export type Described = z.infer<typeof Described>;
