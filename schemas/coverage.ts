import { z } from 'zod';
import { Fsm } from './design.js';
import { Diagnostic } from './diagnostic.js';
import { Time } from './values.js';

export const COVERAGE_SCHEMA_VERSION = 1;

const Edge = z.object({ from: z.string(), to: z.string() });

/** What waveforms showed of one state machine, added up over its instances. */
export const MachineCoverage = z.object({
  module: z.string(),
  register: z.string(),
  /** The register's paths in the waveforms. */
  signals: z.array(z.string()),
  /** Clock edges that sampled each state. A value that is no state is named by its decimal digits. */
  cycles: z.record(z.string(), z.int()),
  resetCycles: z.int(),
  /** The register held x or z. */
  unknownCycles: z.int(),
  /** Every one seen; staying in a state counts as a transition to itself. */
  transitions: z.array(Edge.extend({ count: z.int() })),
  neverEntered: z.array(z.string()),
  neverTaken: z.array(Edge),
  /** Seen, but not on the chart. `time` is in ticks of the waveform, and is that of the first. */
  notInChart: z.array(Edge.extend({ count: z.int(), signal: z.string(), time: Time })),
  /** The chart, from the design. */
  fsm: Fsm,
});
export type MachineCoverage = z.infer<typeof MachineCoverage>;

export const Coverage = z.object({
  schemaVersion: z.literal(COVERAGE_SCHEMA_VERSION),
  waveforms: z.array(z.string()),
  /** Counted over the machines that were found. An edge is a pair of states. */
  totals: z.object({
    states: z.int(),
    statesEntered: z.int(),
    edges: z.int(),
    edgesTaken: z.int(),
    notInChart: z.int(),
  }),
  machines: z.array(MachineCoverage),
  /** Machines whose register is in no waveform. */
  notFound: z.array(z.object({ module: z.string(), register: z.string() })),
  diagnostics: z.array(Diagnostic),
});
export type Coverage = z.infer<typeof Coverage>;
