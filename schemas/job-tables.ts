/** The tables of what a job leaves beside its traces: logs, compiler dumps and benchmarks. */
import type { TableDefinition } from './trace-tables.js';

/** What can bring a job down. */
export const CAUSES = ['out_of_memory', 'hardware', 'network', 'scheduler', 'user_code'] as const;
/** What the other processes report once one has failed. */
export const EFFECTS = ['timeout', 'peer_lost', 'exit'] as const;
export type FailureKind = (typeof CAUSES)[number] | (typeof EFFECTS)[number];
/**
 * `world` states a size alone. `ended` is a launcher's last word, whatever the outcome, and
 * `aborted` its word that a process has failed for good.
 */
export type LogEventKind = FailureKind | 'start' | 'world' | 'finished' | 'aborted' | 'ended';

/** `attributes.log` of a log's part. */
export interface LogHeader {
  /** The file's modification time, in milliseconds from 1970. */
  modified: number;
  /** The first time in the file, as in `logs.time`. */
  firstTime: number | null;
  /** No line states a year, so it comes from `modified`. */
  isYearGuessed: boolean;
  /** `model_name`, `steps`, `sequence` and `nodes`, where the log states them. */
  settings: Record<string, string>;
}

const origin = {
  time: { type: 'bigint', description: 'Microseconds from 1970 on the clock as written' },
  line: { type: 'bigint', description: 'Where the record begins, from 1' },
  rank: { type: 'integer', description: 'Null where the log does not say' },
  node: { type: 'label', description: 'Null where the log does not say' },
} as const;

export const LOGS = {
  name: 'logs',
  description: 'One row a log record, with the lines that continue it',
  orderBy: 'line',
  columns: {
    ...origin,
    level: { type: 'label', description: 'DEBUG, INFO, WARNING, ERROR or CRITICAL' },
    message: { type: 'text', description: 'Without prefixes; a traceback is whole' },
  },
} as const satisfies TableDefinition;

export const LOG_EVENTS = {
  name: 'log_events',
  description: 'One row a failure, start or end that a log record tells of',
  orderBy: 'line',
  columns: {
    ...origin,
    exact: { type: 'boolean', description: 'False when `time` is that of an earlier line' },
    kind: { type: 'label', description: 'Such as `out_of_memory`, `timeout` or `start`' },
    text: { type: 'text', description: 'The line that says so' },
    round: { type: 'label', description: 'Of a rendezvous' },
    world_size: { type: 'integer', description: 'Ranks' },
    nodes: { type: 'integer', description: 'Nodes' },
  },
} as const satisfies TableDefinition;

export const TRAIN_STEPS = {
  name: 'train_steps',
  description: 'One row a step line of a training log',
  orderBy: 'line',
  columns: {
    ...origin,
    step: { type: 'double', description: 'Its number' },
    covers: { type: 'double', description: 'Steps over which the line averages' },
    seconds: { type: 'double', description: 'Of one step' },
    tgs: { type: 'double', description: 'Tokens a second and device' },
    tokens_per_s: { type: 'double', description: 'Of the whole job, where the line gives that' },
    tflops: { type: 'double', description: 'TFLOP/s of one device' },
    loss: { type: 'double', description: 'Null when absent or not finite' },
    diverged: { type: 'boolean', description: 'The loss is nan or inf' },
  },
} as const satisfies TableDefinition;

export const HLO_COLLECTIVES = {
  name: 'hlo_collectives',
  description: 'One row a collective instruction of an XLA module',
  columns: {
    computation: { type: 'label', description: 'The one that holds it' },
    name: { type: 'text', description: 'Of the instruction' },
    operation: { type: 'label', description: 'Such as `all_reduce`' },
    bytes: { type: 'double', description: 'The output of an all-gather, otherwise the input' },
    group_size: { type: 'integer', description: 'Null where not stated' },
    calls: { type: 'double', description: 'In one run of the module, through loops' },
    doubt: { type: 'label', description: 'Why `calls` may be wrong; null if it is exact' },
  },
} as const satisfies TableDefinition;

export const BENCHMARK_SIZES = {
  name: 'benchmark_sizes',
  description: 'One row a message size of a collective benchmark',
  columns: {
    run: { type: 'integer', description: 'Counts the tables in a file, from 0' },
    backend: { type: 'label', description: 'nccl, rccl, mscclpp or gloo' },
    operation: { type: 'label', description: 'Null where nothing tells it' },
    ranks: { type: 'integer', description: 'Null where not stated' },
    dtype: { type: 'label', description: 'Null where not stated' },
    bytes: { type: 'double', description: 'Message size' },
    time_us: { type: 'double', description: 'The first time in the row; for Gloo the median' },
    algbw_gbps: { type: 'double', description: '10^9 bytes a second' },
    busbw_gbps: { type: 'double', description: '10^9 bytes a second' },
    wrong: { type: 'double', description: 'Elements that failed the check' },
  },
} as const satisfies TableDefinition;
