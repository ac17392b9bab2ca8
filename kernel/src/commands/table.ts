import { analyzeCommands } from './analyze.js';
import { cacheCommands } from './cache.js';
import type { Command } from './command.js';
import { compareCommand } from './compare.js';
import { copilotCommands } from './copilot.js';
import { coverageCommand } from './coverage.js';
import { designCommands } from './design.js';
import { driverApiCommands } from './driver-api.js';
import { exportCommand } from './export.js';
import { isaCommands } from './isa.js';
import { planCommands } from './plan.js';
import { registerCommands } from './registers.js';
import { reportCommand } from './report.js';
import { setupCommands } from './setup.js';
import { showCommand } from './show.js';
import { siteCommands } from './site.js';
import { sqlCommand } from './sql.js';
import { timelineCommands } from './timeline.js';
import { traceCommands } from './trace.js';

/**
 * Every command, in the order of the help. Each start-up loads this table, so a group's file
 * imports what does the work inside `run` and `view`.
 */
export const commands = [
  ...designCommands,
  showCommand,
  ...siteCommands,
  exportCommand,
  ...isaCommands,
  ...registerCommands,
  ...driverApiCommands,
  ...traceCommands,
  ...timelineCommands,
  ...analyzeCommands,
  compareCommand,
  reportCommand,
  ...planCommands,
  coverageCommand,
  sqlCommand,
  ...copilotCommands,
  ...cacheCommands,
  ...setupCommands,
] as const satisfies readonly Command[];
