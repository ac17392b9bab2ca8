import { z } from 'zod';
import type { Severity } from '../diagnostic.js';

/** Every rule of `docs check`: its level by default, and what it finds. */
export const RULES = {
  'missing-module-doc': ['warning', 'A module, interface or package has no description'],
  'missing-port-doc': ['info', 'A port has no description'],
  'missing-param-doc': ['info', 'A parameter has no description'],
  'missing-fsm-doc': ['info', 'A state machine has no description'],
  'malformed-tag': ['error', 'A tag lacks a part, or has a wrong one'],
  'unknown-tag': ['warning', 'A doc comment has a tag that pccx does not know'],
  'duplicate-tag': ['warning', 'Two tags describe the same thing'],
  'wrong-module-name': ['error', 'A \\module tag names another module than the one it stands on'],
  'unknown-port': ['error', 'A \\port tag names no port'],
  'unknown-param': ['error', 'A \\param tag names no parameter'],
  'unknown-fsm': ['error', 'An \\fsm tag names no state machine'],
  'unknown-state': ['error', 'A \\terminal tag names no state'],
  'unknown-layout-name': ['error', 'A \\layout tag names no port, bus or instance'],
  'broken-see': ['error', 'A \\see tag leads nowhere'],
  'unreachable-state': ['warning', 'No path from reset leads to a state'],
  'terminal-state': [
    'warning',
    'A state has no way out, and no \\terminal tag says that this is meant',
  ],
  'not-terminal': ['warning', 'A state that is marked \\terminal has a way out'],
  'partial-fsm': ['info', 'A next state could not be worked out'],
  'stale-docstring': ['warning', 'docstrings.toml describes something that is not in the design'],
  'register-tag': ['error', 'A \\reg or \\field tag is malformed'],
  'register-duplicate': ['error', 'Two registers or fields have one name'],
  'register-overlap': ['error', 'Two registers or fields overlap'],
  'register-range': ['error', 'A field or a reset value does not fit'],
  'register-mismatch': ['error', 'A register tag disagrees with the RTL'],
  syntax: ['error', 'A construct could not be parsed'],
  limit: ['error', 'Past a stated limit; for a large file or chart, a warning'],
  'missing-include': ['warning', 'An included file was not found'],
  'undefined-macro': ['warning', 'A macro is not defined'],
  'missing-package': ['warning', 'A package is not in the design'],
  'missing-module': ['info', 'An instantiated module is not in the design'],
  'file-list': ['error', 'An entry of a file list cannot be used'],
  encrypted: ['warning', 'Encrypted text was left out'],
  encoding: ['info', 'The encoding of a file had to be assumed'],
  unreadable: ['warning', 'A file could not be read'],
} as const satisfies Record<string, [Severity, string]>;

export type Rule = keyof typeof RULES;

const Level = z.enum(['error', 'warning', 'info', 'off']);

const levels = Object.fromEntries(
  Object.entries(RULES).map(([rule, [level, summary]]) => [
    rule,
    Level.optional().describe(`${summary}; ${level} by default`),
  ]),
) as Record<Rule, z.ZodOptional<typeof Level>>;

export const CheckConfig = z.strictObject({
  fail_under: z
    .number()
    .min(0)
    .max(100)
    .optional()
    .describe('Fail when documentation coverage is below this percentage'),
  rules: z.strictObject(levels).optional().describe('The level of each rule, by its code'),
});
export type CheckConfig = z.infer<typeof CheckConfig>;
