import { analyzeCommands } from './analyze.js';
import type { Command } from './command.js';
import { designCommands } from './design.js';
import { driverApiCommands } from './driver-api.js';
import { isaCommands } from './isa.js';
import { registerCommands } from './registers.js';
import { setupCommands } from './setup.js';
import { showCommand } from './show.js';
import { siteCommands } from './site.js';
import { sqlCommands } from './sql.js';

/**
 * Every command, in the order of the help. Each start-up loads this table, so a group's file
 * imports what does the work inside `run` and `view`.
 */
export const commands = [
  // groups
  ...designCommands,
  showCommand,
  ...siteCommands,
  ...isaCommands,
  ...registerCommands,
  ...driverApiCommands,
  ...analyzeCommands,
  ...sqlCommands,
  ...setupCommands,
] as const satisfies readonly Command[];
