import type { TableDefinition } from './trace-tables.js';

export const OPERATOR_TIMES = {
  name: 'operator_times',
  description: 'ExecuTorch: one row an event of one run, or an operator averaged over runs',
  columns: {
    run: { type: 'integer', description: 'From 0; null in a file of averages' },
    name: { type: 'label', description: 'As written, with any trailing ` #n`' },
    type: { type: 'label', description: 'The name without that number' },
    backend: { type: 'label', description: 'The delegate; null for a portable operator' },
    calls: { type: 'double', description: 'Calls in one run; 1 in a timeline' },
    duration: { type: 'bigint', description: 'Nanoseconds in one run' },
  },
} as const satisfies TableDefinition;

export const MICROKERNELS = {
  name: 'microkernels',
  description: 'ExecuTorch: one row a microkernel that XNNPACK chose',
  columns: {
    name: { type: 'label', description: 'Ends in the instruction set, such as `__neonsme2`' },
    uses: { type: 'bigint', description: 'Times that it was chosen; null where not stated' },
  },
} as const satisfies TableDefinition;

/** The events that enclose operators. Adding them to an operator's time would count it again. */
export const FRAMEWORK_EVENTS: readonly string[] = [
  'Method::execute',
  'DELEGATE_CALL',
  'OPERATOR_CALL',
  'Method::init',
  'Program::load_method',
];
