import { analyzeCommands } from './analyze.js';
import type { Command } from './command.js';
import { designCommands } from './design.js';
import { setupCommands } from './setup.js';
import { sqlCommands } from './sql.js';

/**
 * Every command, in the order of the help. Each start-up loads this table, so a group's file
 * imports what does the work inside `run` and `view`.
 */
export const commands = [
  // groups
  ...designCommands,
  ...analyzeCommands,
  ...sqlCommands,
  ...setupCommands,
] as const satisfies readonly Command[];
