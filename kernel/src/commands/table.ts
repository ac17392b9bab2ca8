import type { Command } from './command.js';

/**
 * Every command, in the order of the help. Each start-up loads this table, so a group's file
 * imports what does the work inside `run` and `view`.
 */
export const commands = [
  // groups
] as const satisfies readonly Command[];
