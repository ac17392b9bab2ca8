/** `label` is text with few distinct values, `text` any other; both are strings in Parquet. */
export type ColumnType = 'boolean' | 'integer' | 'bigint' | 'double' | 'label' | 'text';

export interface ColumnDefinition {
  readonly type: ColumnType;
  readonly description: string;
  /** SQL over the other columns. The store fills such a column in. */
  readonly computed?: string;
}

/** A table of a store. Each also has a first column, `part`. */
export interface TableDefinition {
  readonly name: string;
  readonly description: string;
  readonly columns: Readonly<Record<string, ColumnDefinition>>;
  /** The `bigint` column by which a part's rows are ordered; ties keep the source's order. */
  readonly orderBy?: string;
}

/** The NPU event names, at the index that is their type id in `.pccx` files. */
export const NPU_EVENT_NAMES = [
  'UNKNOWN',
  'MAC_COMPUTE',
  'DMA_READ',
  'DMA_WRITE',
  'SYSTOLIC_STALL',
  'BARRIER_SYNC',
  'API_CALL',
] as const;
export type NpuEventName = (typeof NPU_EVENT_NAMES)[number];

const span = {
  start: { type: 'bigint', description: "In the part's unit, from its time base" },
  duration: { type: 'bigint', description: 'In the same unit' },
  stop: {
    type: 'bigint',
    description: '`start + duration`, which the span does not include',
    computed: 'start + duration',
  },
} as const;

export const EVENTS = {
  name: 'events',
  description: 'One row a span, of any kind of trace',
  orderBy: 'start',
  columns: {
    track: { type: 'label', description: 'The row of a timeline: a core, stream or thread' },
    core: { type: 'integer', description: 'NPU core; null elsewhere' },
    device: { type: 'integer', description: 'GPU that did the work; null elsewhere' },
    category: { type: 'label', description: 'Kind of span, such as `dma` or `kernel`' },
    name: { type: 'label', description: 'Event type, kernel or operator' },
    ...span,
    correlation: { type: 'bigint', description: 'Shared by a launch and its work, in one part' },
    args: { type: 'text', description: 'Every other field, as a JSON object; null without any' },
  },
} as const satisfies TableDefinition;

export const SIGNALS = {
  name: 'signals',
  description: 'One row a variable that a waveform declares',
  columns: {
    path: { type: 'text', description: 'Scopes and name, joined by dots' },
    signal: { type: 'text', description: 'The first path of the same net' },
    kind: { type: 'label', description: 'As declared: `wire`, `reg`, `real` and so on' },
    width: { type: 'integer', description: 'Bits' },
  },
} as const satisfies TableDefinition;

export const CORE_CYCLES = {
  name: 'core_cycles',
  description: 'Raw mode: one row a cycle and core',
  columns: {
    cycle: { type: 'bigint', description: 'From 0; rows are ordered by cycle, then core' },
    core: { type: 'integer', description: 'NPU core' },
    state: { type: 'label', description: 'The active event with the lowest type id, or `IDLE`' },
    active: { type: 'integer', description: 'Bit N is set while an event of type id N is active' },
  },
} as const satisfies TableDefinition;

export const SIGNAL_CHANGES = {
  name: 'signal_changes',
  description: 'Raw mode: one row a value change of a waveform',
  columns: {
    time: { type: 'bigint', description: "In the unit that the part's `timeUnit` attribute names" },
    cycle: { type: 'bigint', description: 'Rising clock edges up to and including this time' },
    signal: { type: 'label', description: 'As in `signals`' },
    value: { type: 'bigint', description: 'Unsigned; null when `text` holds the value' },
    text: { type: 'text', description: 'Bits with x or z or above 2^63, a real or a string' },
  },
} as const satisfies TableDefinition;

export const BUS_TRANSACTIONS = {
  name: 'bus_transactions',
  description: 'Raw mode: one row an AXI burst or a valid/ready transfer',
  orderBy: 'start',
  columns: {
    bus: { type: 'label', description: 'Scope and common prefix of its signals' },
    kind: { type: 'label', description: '`read` or `write` on AXI, otherwise `transfer`' },
    ...span,
    id: { type: 'bigint', description: 'AXI id; null without one' },
    address: { type: 'bigint', description: 'First address; null without one' },
    beats: { type: 'integer', description: 'Data handshakes' },
    bytes: { type: 'bigint', description: 'From strobes, burst size or data width; else null' },
    latency: {
      type: 'bigint',
      description: 'Cycles from the request to the first read data, write response or handshake',
    },
    stall_cycles: { type: 'bigint', description: 'Cycles with valid but not ready, by channel' },
    response: { type: 'integer', description: 'The highest AXI response code; 0 is OKAY' },
    complete: { type: 'boolean', description: 'False when the waveform ends first' },
  },
} as const satisfies TableDefinition;

export const BUFFER_STATES = {
  name: 'buffer_states',
  description: 'Raw mode: one row a run of cycles in which a named signal keeps its value',
  orderBy: 'start',
  columns: {
    buffer: { type: 'label', description: 'The name given to `--buffer`' },
    ...span,
    value: { type: 'bigint', description: 'Such as a fill level; null while it has x or z' },
  },
} as const satisfies TableDefinition;
