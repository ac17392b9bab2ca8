import type { View } from '../../../schemas/view.js';
import { withoutInfo } from '../io/severity.js';
import { formatBytes } from '../io/sizes.js';
import { count } from '../io/words.js';
import type { Exported } from '../trace/writers/export.js';
import { streamCommand, valueCommand } from './command.js';
import {
  convertOptions,
  exportOptions,
  generateOptions,
  readRowsOptions,
} from './trace/options.js';
import { onTrace, traceOptions } from './trace-options.js';

function exportedView({ output, format, events, bytes }: Exported): View {
  return [
    {
      type: 'file',
      label: `Wrote ${count(events, 'event')} as ${format} (${formatBytes(bytes)})`,
      path: output,
    },
  ];
}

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
    options: convertOptions,
    run: async (options, context) => (await import('./trace/convert.js')).convert(options, context),
    view: async (info) => (await import('../render/report/trace-info.js')).convertedView(info),
  }),

  streamCommand({
    name: 'trace read',
    summary: "Stream a trace's rows by cycle range, core and event",
    options: readRowsOptions,
    async *run(options, context) {
      const { openTrace } = await import('../trace/open.js');
      const { readRows } = await import('../trace/read.js');
      const trace = await openTrace(options.trace, options, context);
      try {
        for (const { severity, file, message } of withoutInfo(trace.diagnostics))
          context.note(`${file ?? 'pccx'}: ${severity}: ${message}`);
        yield* readRows(trace, options, options.format);
      } finally {
        await trace.close();
      }
    },
  }),

  valueCommand({
    name: 'trace export',
    summary: 'Write the spans of a trace as .pccx, Chrome trace, VCD or CSV',
    options: exportOptions,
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
    options: generateOptions,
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
        chooseWriter(options.output, options.format),
        options.output,
        context,
      );
    },
    view: exportedView,
  }),
] as const;
