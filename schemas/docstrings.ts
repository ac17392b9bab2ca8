import { z } from 'zod';

export const DOCSTRINGS_VERSION = 1;

/** Markdown; or a table of it by language, as `{ en = "...", ko = "..." }`. Empty text is an open slot. */
export const Docstring = z.union(
  [z.string(), z.strictObject({ en: z.string().optional(), ko: z.string().optional() })],
  {
    error: 'expected text in quotes, or { en = "...", ko = "..." }',
  },
);
export type Docstring = z.infer<typeof Docstring>;

const byName = z.record(z.string(), Docstring).optional();

export const UnitDocstrings = z.strictObject({
  description: Docstring.optional(),
  parameters: byName.describe('By parameter name'),
  ports: byName.describe('By port name'),
  fsms: byName.describe('By state register'),
  terminal: z.array(z.string()).optional().describe('States that are meant to have no way out'),
});
export type UnitDocstrings = z.infer<typeof UnitDocstrings>;

/** `docstrings.toml`: descriptions kept beside the sources. Comments in the sources win. */
export const Docstrings = z.strictObject({
  version: z.int().min(1).optional().describe('Format version; 1 when absent'),
  modules: z
    .record(z.string(), UnitDocstrings)
    .optional()
    .describe(
      'Modules, interfaces and packages by name, or by "file#name" where a name is in several files',
    ),
});
export type Docstrings = z.infer<typeof Docstrings>;
