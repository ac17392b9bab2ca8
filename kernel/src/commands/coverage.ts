import { hasErrors } from '../io/severity.js';
import { valueCommand } from './command.js';
import { designOptions } from './design-options.js';
import { traceFlagOptions } from './trace-options.js';

export const coverageCommand = valueCommand({
  name: 'coverage',
  summary: "Lay waveforms on a design's state charts: cycles in each state, and edges taken",
  options: {
    ...designOptions,
    trace: {
      ...traceFlagOptions.trace,
      required: true,
      placeholder: 'VCD',
      help: 'A waveform, or a folder of them',
    },
    clock: {
      ...traceFlagOptions.clock,
      help: 'The clock for registers whose own is not in the waveform',
    },
  },
  async run(options, context) {
    const { ingest } = await import('../rtl/ingest.js');
    const { stateCoverage } = await import('../analysis/coverage/coverage.js');
    return stateCoverage(await ingest(options, context), options.trace, options, context);
  },
  view: async (coverage) => (await import('../render/report/coverage.js')).coverageView(coverage),
  failed: ({ diagnostics }) => hasErrors(diagnostics),
});
