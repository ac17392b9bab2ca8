import { valueCommand } from './command.js';
import { rangeOptions, timelineOptions } from './timeline/options.js';

export const timelineCommand = valueCommand({
  name: 'trace timeline',
  summary: "Show a trace's cores, streams and signals over time",
  options: timelineOptions,
  run: async (options, context) => (await import('./timeline/run.js')).timeline(options, context),
  view: async (result, options) =>
    (await import('./timeline/view.js')).timelineView(result, options),
});

const totalsCommand = valueCommand({
  name: 'trace totals',
  summary: 'Add up the spans of a time range by name',
  options: rangeOptions,
  run: async (options, context) => (await import('./timeline/run.js')).totals(options, context),
  view: async (result) => (await import('./timeline/view.js')).totalsView(result),
});

const findCommand = valueCommand({
  name: 'trace find',
  summary: 'List the first spans whose name holds a text, with their arguments',
  options: {
    ...rangeOptions,
    name: { type: 'string', required: true, placeholder: 'TEXT', help: 'In either case' },
    maxRows: { type: 'integer', placeholder: 'ROWS', default: 100, help: 'Most spans to give' },
  },
  run: async (options, context) => (await import('./timeline/run.js')).find(options, context),
  view: async (result) => (await import('./timeline/view.js')).foundView(result),
});

export const timelineCommands = [timelineCommand, totalsCommand, findCommand] as const;
