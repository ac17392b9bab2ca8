import { valueCommand } from './command.js';
import { showOptions } from './show/options.js';

export const showCommand = valueCommand({
  name: 'show',
  summary: "Show a module's ports, block diagram and state charts",
  options: showOptions,
  run: async (options, context) => (await import('./show/run.js')).show(options, context),
  view: async (result, options) => (await import('./show/view.js')).showView(result, options),
});
