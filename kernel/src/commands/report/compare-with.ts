import type { Comparison } from '../../../../schemas/finding.js';
import { type CompareOptions, compareTraces } from '../../analysis/compare.js';
import type { OpenOptions } from '../../trace/open.js';
import type { Trace } from '../../trace/trace.js';
import { onTrace } from '../trace-options.js';

/** Opens the trace in `base`, and sets `candidate` against it. */
export function compareWith(
  base: string,
  candidate: Trace,
  options: CompareOptions & OpenOptions,
): Promise<Comparison> {
  return onTrace({ ...options, trace: [base] }, candidate.context, (trace) =>
    compareTraces(trace, candidate, options),
  );
}
