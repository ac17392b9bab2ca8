import { valueCommand } from './command.js';
import { designOptions } from './design-options.js';

const ingestCommand = valueCommand({
  name: 'ingest',
  summary: 'Read SystemVerilog and show its modules and hierarchy',
  options: designOptions,
  run: async (options, context) => (await import('../rtl/ingest.js')).ingest(options, context),
  view: async (design) => (await import('./design-views.js')).ingestView(design),
});

export const designCommands = [ingestCommand] as const;
