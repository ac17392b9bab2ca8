import { z } from 'zod';

export const Severity = z.enum(['error', 'warning', 'info']);
export type Severity = z.infer<typeof Severity>;

/** Something wrong or worth knowing about an input. Lines and columns count from 1. */
export const Diagnostic = z.object({
  severity: Severity,
  /** Stable and kebab-case, for scripts and for rules in `pccx.toml`. */
  code: z.string(),
  file: z.string().nullable(),
  line: z.int().nullable(),
  column: z.int().optional(),
  message: z.string(),
  /** The text of the line, for compiler-style reports. */
  sourceLine: z.string().optional(),
});
export type Diagnostic = z.infer<typeof Diagnostic>;
