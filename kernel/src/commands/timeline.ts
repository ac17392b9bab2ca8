import { valueCommand } from './command.js';
import { maxRows } from './common-options.js';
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

const findSpansCommand = valueCommand({
  name: 'trace find',
  summary: 'List the first spans whose name holds a text, with their arguments',
  options: {
    ...rangeOptions,
    name: {
      type: 'string',
      required: true,
      placeholder: 'TEXT',
      help: 'Part of a name, in upper or lower case',
    },
    maxRows: { ...maxRows, default: 100 },
  },
  run: async (options, context) => (await import('./timeline/run.js')).find(options, context),
  view: async (result) => (await import('./timeline/view.js')).foundView(result),
});

export const timelineCommands = [timelineCommand, totalsCommand, findSpansCommand] as const;
