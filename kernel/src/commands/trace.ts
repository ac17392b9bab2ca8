import type { View } from '../../../schemas/view.js';
import { formatBytes } from '../io/sizes.js';
import { count } from '../io/words.js';
import type { Exported } from '../trace/writers/export.js';
import { streamCommand, valueCommand } from './command.js';
import type { OptionSpecs } from './options.js';
import { onTrace, readOptions, traceOptions } from './trace-options.js';

const xsimOptions = {
  coreId: {
    type: 'integer',
    placeholder: 'N',
    help: 'For an xsim log: the core that its events go on',
  },
  testbench: {
    type: 'string',
    placeholder: 'NAME',
    help: 'For an xsim log: the testbench that it comes from',
  },
} as const satisfies OptionSpecs;

const clusterOptions = {
  shard: {
    type: 'string',
    placeholder: 'I/N',
    help: 'Do only shard I of N, from 0, into a common store',
  },
  ray: {
    type: 'string',
    placeholder: 'ADDRESS',
    help: 'Run the shards on the Ray cluster with this dashboard',
  },
  shards: {
    type: 'integer',
    placeholder: 'N',
    help: 'With --ray: the number of shards; 16 by default',
  },
  retries: {
    type: 'integer',
    placeholder: 'N',
    default: 2,
    help: 'With --ray: further tries of a shard that fails',
  },
  rayCommand: {
    type: 'string',
    placeholder: 'COMMAND',
    help: 'With --ray: how a node runs pccx, if not at the same path as here',
  },
} as const satisfies OptionSpecs;

const exportOptions = {
  output: { type: 'path', short: 'o', required: true, placeholder: 'FILE', help: 'File to write' },
  format: {
    type: 'string',
    choices: ['pccx', 'chrome', 'vcd', 'csv'],
    help: "By default as the file's name says: .pccx, .json, .vcd or .csv",
  },
} as const satisfies OptionSpecs;

function exportedView({ output, format, events, bytes }: Exported): View {
  return [
    {
      type: 'file',
      label: `Wrote ${count(events, 'event')} as ${format} (${formatBytes(bytes)})`,
      path: output,
    },
  ];
}

const side = (help: string) => ({ type: 'integer', placeholder: 'N', default: 64, help }) as const;

export const traceCommands = [
  valueCommand({
    name: 'trace info',
    summary: "Show a trace's header, tables and most common spans",
    options: traceOptions,
    async run(options, context) {
      const { traceInfo } = await import('../trace/info.js');
      return onTrace(options, context, traceInfo);
    },
    view: async (info) => (await import('../render/report/trace-info.js')).traceInfoView(info),
  }),

  valueCommand({
    name: 'trace convert',
    summary: 'Convert traces into a store of Parquet files, in a folder of your choice',
    options: {
      trace: {
        ...traceOptions.trace,
        placeholder: 'INPUT',
        help: 'Trace files of any known format, or folders of them',
      },
      output: {
        type: 'path',
        short: 'o',
        required: true,
        placeholder: 'STORE',
        help: 'A new or empty folder, or a store to replace',
      },
      ...readOptions,
      ...xsimOptions,
      ...clusterOptions,
    },
    run: async (options, context) => (await import('./convert.js')).convert(options, context),
    view: async (info) => (await import('../render/report/trace-info.js')).storeInfoView(info),
  }),

  streamCommand({
    name: 'trace read',
    summary: "Stream a trace's rows by cycle range, core and event",
    options: {
      ...traceOptions,
      table: {
        type: 'string',
        placeholder: 'NAME',
        help: "By default the cycle-by-cycle table if there is one, else events, else a job's table",
      },
      from: {
        type: 'string',
        placeholder: 'TIME',
        help: "Start of the range, in the trace's unit",
      },
      to: { type: 'string', placeholder: 'TIME', help: 'Time before which the range stops' },
      core: {
        type: 'integer',
        many: true,
        commaSeparated: true,
        placeholder: 'N,N',
        help: 'Only these cores',
      },
      event: {
        type: 'string',
        many: true,
        placeholder: 'NAME',
        help: 'Only these events, or signals, buses or buffers',
      },
      maxRows: { type: 'integer', placeholder: 'ROWS', help: 'Most rows to give' },
      format: {
        type: 'string',
        choices: ['csv', 'jsonl', 'arrow'],
        default: 'csv',
        help: 'arrow is an IPC stream',
      },
    },
    async *run(options, context) {
      const { openTrace } = await import('../trace/open.js');
      const { readRows } = await import('../trace/read.js');
      const trace = await openTrace(options.trace, options, context);
      try {
        for (const { severity, file, message } of trace.diagnostics) {
          if (severity !== 'info') context.note(`${file ?? 'pccx'}: ${severity}: ${message}`);
        }
        yield* readRows(trace, options, options.format);
      } finally {
        await trace.close();
      }
    },
  }),

  valueCommand({
    name: 'trace export',
    summary: 'Write the spans of a trace as .pccx, Chrome trace, VCD or CSV',
    options: { ...traceOptions, ...exportOptions, ...xsimOptions },
    async run(options, context) {
      const { chooseWriter, exportTrace } = await import('../trace/writers/export.js');
      const writer = chooseWriter(options.output, options.format);
      return onTrace(options, context, (trace) => exportTrace(trace, writer, options.output));
    },
    view: (result) => [{ type: 'diagnostics', items: result.diagnostics }, ...exportedView(result)],
  }),

  valueCommand({
    name: 'trace generate',
    summary: 'Write a synthetic trace of a tiled GEMM, of any size',
    options: {
      tiles: {
        type: 'integer',
        placeholder: 'N',
        default: 100,
        help: 'Tiles; each gives five events on every core',
      },
      cores: { type: 'integer', placeholder: 'N', default: 32, help: 'Cores' },
      tileM: side('Rows of a tile'),
      tileN: side('Columns of a tile'),
      tileK: side('Depth of a tile'),
      elementBytes: { type: 'integer', placeholder: 'N', default: 2, help: 'Bytes in an element' },
      ...exportOptions,
    },
    async run(options, context) {
      const { generateSpans } = await import('../trace/generate.js');
      const { chooseWriter, exportSpans } = await import('../trace/writers/export.js');
      const spans = generateSpans({
        ...options,
        m: options.tileM,
        n: options.tileN,
        k: options.tileK,
      });
      return exportSpans(
        spans,
        chooseWriter(options.output, options.format, 'pccx'),
        options.output,
        context,
      );
    },
    view: exportedView,
  }),
] as const;
