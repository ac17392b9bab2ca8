/** Bounds that keep hostile or generated input from taking minutes. See docs/limits.md. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  files: 50_000,
  /** Of one file, with its includes and macros expanded. */
  expandedCharacters: 32 * 2 ** 20,
  /** What each expansion counts for beyond its text, so that empty ones are bounded too. */
  expansionCost: 256,
  macroNesting: 64,
  /** Bits of a constant. */
  valueWidth: 2 ** 16,
  /** Statements run for one call of a constant function, its own calls included. */
  functionSteps: 100_000,
  callDepth: 64,
  /** Copies of one generate block that are evaluated. */
  generateCopies: 4096,
  hierarchyDepth: 256,
  states: 512,
  /** Steps of symbolic execution for one state, and for one register. */
  stateSteps: 500_000,
  machineSteps: 3_000_000,
  /** Tasks and functions within each other that next-state logic is followed through. */
  inlineDepth: 4,
} as const;
