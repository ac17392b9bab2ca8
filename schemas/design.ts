import { z } from 'zod';
import { Diagnostic } from './diagnostic.js';
import { AddressDecoder } from './registers.js';
import { Described } from './values.js';

export const DESIGN_SCHEMA_VERSION = 1;

/** A stretch of a file's decoded text, in UTF-16 units, so that prose can be written back. */
export const CommentRange = z.object({
  file: z.string(),
  start: z.int(),
  end: z.int(),
  line: z.int(),
});
export type CommentRange = z.infer<typeof CommentRange>;

/** Where a name stands in the file that the user wrote, traced through the preprocessor. */
const position = { file: z.string(), line: z.int(), column: z.int() };

/** The description is empty when there is none. */
export const Documented = Described.extend({ comment: CommentRange.nullable() });
export type Documented = z.infer<typeof Documented>;

const declaration = { name: z.string(), ...position, ...Documented.shape };

/** Names a typedef: `owner` is the id of the package, module or interface that declares it. */
export const TypeReference = z.object({ owner: z.string(), name: z.string() });
export type TypeReference = z.infer<typeof TypeReference>;

const typed = {
  /** The type as written, packed ranges included: `logic [Width-1:0]`. */
  type: z.string(),
  typeReference: TypeReference.nullable(),
  /** Packed bits at default parameters; null when that cannot be worked out. */
  width: z.number().nullable(),
};

export const Parameter = z.object({
  ...declaration,
  ...typed,
  isType: z.boolean(),
  /** The default as written. */
  expression: z.string().nullable(),
  /** The evaluated default: integers in decimal, exact at any width. */
  value: z.string().nullable(),
});
export type Parameter = z.infer<typeof Parameter>;

export const Direction = z.enum(['input', 'output', 'inout', 'ref', 'interface']);
export type Direction = z.infer<typeof Direction>;

export const Port = z.object({
  ...declaration,
  ...typed,
  direction: Direction,
  /** Unpacked ranges as written, or empty. */
  unpacked: z.string(),
  interface: z.object({ name: z.string(), modport: z.string().nullable() }).nullable(),
  /** For a type whose fields are not known, such as a type parameter: the members that the module uses. */
  usedMembers: z.array(z.string()),
  /** The heading comment that this port stands under. */
  group: z.string().nullable(),
});
export type Port = z.infer<typeof Port>;

export const EnumMember = z.object({ ...declaration, value: z.string().nullable() });
export type EnumMember = z.infer<typeof EnumMember>;

const PlainField = z.object({
  ...declaration,
  ...typed,
  msb: z.number().nullable(),
  lsb: z.number().nullable(),
});
export type Field = z.infer<typeof PlainField> & {
  /** The members of a struct or union declared in place, with bits counted within this field. */
  fields?: Field[];
};
export const Field: z.ZodType<Field> = PlainField.extend({
  fields: z.lazy(() => z.array(Field)).optional(),
});

export const Typedef = z.object({
  ...declaration,
  ...typed,
  kind: z.enum(['enum', 'struct', 'union', 'alias']),
  members: z.array(EnumMember),
  /** In source order, so the highest bits come first. */
  fields: z.array(Field),
});
export type Typedef = z.infer<typeof Typedef>;

export const Connection = z.object({
  /** Null for a positional connection to a module that is not in the design. */
  port: z.string().nullable(),
  /** Null when the module is not in the design. */
  direction: Direction.nullable(),
  /** Empty when the port is left open. `.*` and `.name` are spelled out. */
  expression: z.string(),
  /** The parent's nets and ports in the expression, without selects, members or constants. */
  signals: z.array(z.string()),
});
export type Connection = z.infer<typeof Connection>;

/** False in a generate branch that is off at default parameters; null when that is unknown. */
const active = z.boolean().nullable();

/** Inactive only because a generate loop around it has no turns, as with a count that defaults to 0. */
const inEmptyLoop = z.boolean();

export const Instance = z.object({
  ...declaration,
  module: z.string(),
  /** The id of the module or interface; null when it is not in the design. */
  moduleId: z.string().nullable(),
  active,
  inEmptyLoop,
  /** Enclosing generate blocks joined by dots, or empty. */
  scope: z.string(),
  /** The generate conditions that it stands under, as text. */
  condition: z.string().nullable(),
  /** Copies made by arrays and generate loops at default parameters; null when unknown. */
  count: z.number().nullable(),
  parameters: z.array(z.object({ name: z.string().nullable(), expression: z.string() })),
  connections: z.array(Connection),
});
export type Instance = z.infer<typeof Instance>;

/** A signal driven by the module's own logic, and the signals that decide its value. */
export const Assign = z.object({
  target: z.string(),
  /** Conditions count as sources; constants, clocks and resets do not. */
  sources: z.array(z.string()),
  kind: z.enum(['continuous', 'combinational', 'sequential']),
  active,
  inEmptyLoop,
  line: z.int(),
});
export type Assign = z.infer<typeof Assign>;

export const State = z.object({
  name: z.string(),
  ...Documented.shape,
  /** The encoding in decimal. */
  value: z.string().nullable(),
  line: z.int(),
  /** There is a path from reset. */
  reachable: z.boolean(),
  /** There is no way out. */
  terminal: z.boolean(),
  /** A doc comment says that having no way out is meant. */
  intendedTerminal: z.boolean(),
});
export type State = z.infer<typeof State>;

export const Transition = z.object({
  from: z.string(),
  to: z.string(),
  /** Empty when the transition is always taken. */
  guard: z.string(),
  /** The assignment that causes it. Transitions from an any-state override share their line. */
  line: z.int(),
});
export type Transition = z.infer<typeof Transition>;

export const Fsm = z.object({
  register: z.string(),
  ...position,
  ...Documented.shape,
  /** Enclosing generate blocks joined by dots, or empty. */
  scope: z.string(),
  active,
  width: z.number().nullable(),
  clock: z.string().nullable(),
  reset: z.string().nullable(),
  states: z.array(State),
  transitions: z.array(Transition),
  /** Places where the next state could not be worked out. Any entry makes the chart partial. */
  unresolved: z.array(z.object({ from: z.string(), expression: z.string(), line: z.int() })),
});
export type Fsm = z.infer<typeof Fsm>;

export const Clock = z.object({ name: z.string(), edge: z.enum(['rising', 'falling', 'both']) });
export type Clock = z.infer<typeof Clock>;

export const Reset = z.object({
  name: z.string(),
  polarity: z.enum(['high', 'low']),
  asynchronous: z.boolean(),
  clock: z.string().nullable(),
});
export type Reset = z.infer<typeof Reset>;

export const Protocol = z.enum([
  'AXI4',
  'AXI-Lite',
  'AXI-Stream',
  'APB',
  'AHB',
  'Wishbone',
  'TileLink-UL',
  'valid/ready',
]);
export type Protocol = z.infer<typeof Protocol>;

export const Bus = z.object({
  name: z.string(),
  protocol: Protocol,
  /** The manager starts transfers; in a stream it is the source. */
  role: z.enum(['manager', 'subordinate']).nullable(),
  ports: z.array(z.string()),
});
export type Bus = z.infer<typeof Bus>;

/** A `\name text` line of a doc comment, with its continuation lines. */
export const Tag = z.object({ name: z.string(), text: z.string(), ...position });
export type Tag = z.infer<typeof Tag>;

const designUnit = {
  /** `file#name`: a name alone may stand in several files. */
  id: z.string(),
  ...declaration,
  endLine: z.int(),
  localparams: z.array(Parameter),
  types: z.array(Typedef),
  /** Packages imported or named with `::`. */
  imports: z.array(z.string()),
  /** Every tag of the doc comment, those with a field of their own included. */
  tags: z.array(Tag),
  /** `Label : text` lines of a banner comment, other than the one that gave the description. */
  facts: z.array(z.object({ label: z.string(), text: z.string() })),
  /** `\see`: `id` is the unit that `target` names, or null for a URL or an unknown name. */
  see: z.array(z.object({ target: z.string(), text: z.string(), id: z.string().nullable() })),
};

export const Module = z.object({
  ...designUnit,
  /** Only those that can be overridden. */
  parameters: z.array(Parameter),
  ports: z.array(Port),
  instances: z.array(Instance),
  assigns: z.array(Assign),
  fsms: z.array(Fsm),
  clocks: z.array(Clock),
  resets: z.array(Reset),
  buses: z.array(Bus),
  /** Registers that the module picks by address; absent when there are none. */
  addressDecoders: z.array(AddressDecoder).optional(),
  /** `\cycle`: notes on timing. */
  cycles: z.array(Described),
  /** `\diagram block`: a caption for the block diagram. */
  diagram: Described.nullable(),
  /** `\layout left|right NAME...`: ports, buses or instances to draw on that side. */
  layout: z.object({ left: z.array(z.string()), right: z.array(z.string()) }),
});
export type Module = z.infer<typeof Module>;

export const Interface = z.object({
  ...designUnit,
  parameters: z.array(Parameter),
  ports: z.array(Port),
  signals: z.array(z.object({ ...declaration, ...typed })),
  modports: z.array(
    z.object({
      ...declaration,
      signals: z.array(z.object({ name: z.string(), direction: Direction })),
    }),
  ),
  protocol: Protocol.nullable(),
});
export type Interface = z.infer<typeof Interface>;

export const Package = z.object({
  ...designUnit,
  functions: z.array(z.object({ ...declaration, signature: z.string() })),
});
export type Package = z.infer<typeof Package>;

export type DesignUnit = Module | Interface | Package;

export const SourceFile = z.object({
  /** Relative to the working folder, with forward slashes, as every `file` field is. */
  path: z.string(),
  encoding: z.string(),
  lines: z.int(),
});
export type SourceFile = z.infer<typeof SourceFile>;

export const Design = z.object({
  schemaVersion: z.literal(DESIGN_SCHEMA_VERSION),
  files: z.array(SourceFile),
  modules: z.array(Module),
  interfaces: z.array(Interface),
  packages: z.array(Package),
  /** Ids of the top modules, largest hierarchy first. */
  tops: z.array(z.string()),
  diagnostics: z.array(Diagnostic),
});
export type Design = z.infer<typeof Design>;
