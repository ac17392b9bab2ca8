import { UsageError } from '../io/errors.js';
import { hasErrors } from '../io/severity.js';
import { analysisOptions, threshold } from './analysis-options.js';
import { valueCommand } from './command.js';
import { noCache } from './common-options.js';
import { onTrace, readerOptions } from './trace-options.js';

const ROWS_SHOWN = 10;

export const compareCommand = valueCommand({
  name: 'compare',
  summary: "Compare two runs, or a sweep's, and fail if one is worse by more than a threshold",
  options: {
    base: {
      type: 'path',
      positional: true,
      required: true,
      help: 'The earlier trace, folder or store; or, alone, the folder of a sweep',
    },
    candidate: { type: 'path', positional: true, help: 'The one to judge' },
    baseConfig: {
      type: 'string',
      placeholder: 'FOLDER',
      help: "The sweep's configuration to set the others against; the first by default",
    },
    threshold,
    ...analysisOptions,
    ...readerOptions,
    noCache,
  },
  async run(options, context) {
    const { base, candidate, baseConfig } = options;
    if (candidate !== undefined && baseConfig !== undefined)
      throw new UsageError('--base-config is for a sweep. Give its folder alone.');
    const { compareSweep } = await import('../analysis/compare-sweep.js');
    const { compareWith } = await import('./report/compare-with.js');
    return onTrace({ ...options, trace: [candidate ?? base] }, context, (trace) =>
      candidate === undefined ? compareSweep(trace, options) : compareWith(base, trace, options),
    );
  },
  async view(comparison) {
    const { comparisonBlocks } = await import('../render/report/comparison.js');
    return comparisonBlocks(comparison, ROWS_SHOWN).slice(1);
  },
  failed: ({ regressed, diagnostics }) => regressed || hasErrors(diagnostics),
});
