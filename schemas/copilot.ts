// What the copilot keeps in the user's state folder, and what it tells front ends.
import { z } from 'zod';
import { Language } from './config/docs.js';
import { Finding } from './finding.js';

export const COPILOT_VERSION = 1;

/** A line of the ranking, with the slugs of the strategies that answer it. */
export const RankedFinding = Finding.pick({
  analyzer: true,
  severity: true,
  basis: true,
  summary: true,
}).extend({ strategies: z.array(z.string()) });
export type RankedFinding = z.infer<typeof RankedFinding>;

/** The user has agreed that one project's data may go to one address. */
export const Consent = z.object({
  version: z.literal(COPILOT_VERSION),
  /** Absolute, with links resolved. */
  project: z.string(),
  address: z.string(),
  /** What the user was told would be sent. When that changes, they are asked again. */
  disclosure: z.array(z.string()),
});
export type Consent = z.infer<typeof Consent>;

/** Something in a module that can be described. */
export const Slot = z.object({
  kind: z.enum(['module', 'parameter', 'port', 'fsm']),
  name: z.string(),
  /** The description that a draft would replace, or empty. */
  present: z.string(),
  /** Where `present` stands in the proposal's `base`, when the draft goes to the source. */
  span: z.object({ start: z.int(), end: z.int() }).optional(),
});
export type Slot = z.infer<typeof Slot>;

/** Empty text leaves the slot as it is. */
export const ProseItem = Slot.extend({ text: z.string() });
export type ProseItem = z.infer<typeof ProseItem>;

/** A module's source as it was when the proposal was drafted. */
export const Base = z.object({
  /** From the project's root. */
  file: z.string(),
  encoding: z.string(),
  /** From the end of the unit before it, or the start of the file, to the module's end. */
  text: z.string(),
  startsFile: z.boolean(),
  /** Where the module's first line starts in `text`. */
  header: z.int(),
});
export type Base = z.infer<typeof Base>;

export const Proposal = z.object({
  version: z.literal(COPILOT_VERSION),
  id: z.string(),
  /** Absolute, with links resolved. */
  project: z.string(),
  module: z.string(),
  model: z.string(),
  language: Language,
  /** The module's table in docstrings.toml; null when the prose goes to the source. */
  docstringKey: z.string().nullable(),
  status: z.enum(['pending', 'accepted', 'rejected']),
  base: Base,
  items: z.array(ProseItem),
  isEdited: z.boolean(),
  /** The names that prose about this module may use. */
  names: z.array(z.string()),
  /** Why parts of the draft were left out. */
  dropped: z.array(z.string()),
  /** The whole file on both sides of the acceptance, for undoing it. */
  applied: z.object({ before: z.string(), after: z.string(), isNew: z.boolean() }).optional(),
});
export type Proposal = z.infer<typeof Proposal>;

/** A row of a side-by-side diff. A side is null where it has no line. */
export const DiffRow = z.object({
  before: z.string().nullable(),
  after: z.string().nullable(),
  kind: z.enum(['same', 'changed', 'gap']),
});
export type DiffRow = z.infer<typeof DiffRow>;

/** A proposal as it is reviewed. */
export const Review = Proposal.pick({
  id: true,
  module: true,
  model: true,
  language: true,
  status: true,
}).extend({
  /** The file that accepting changes, from the working folder. */
  file: z.string(),
  /** `key` names the item to `copilot edit`. */
  items: z.array(z.object({ key: z.string(), present: z.string(), text: z.string() })),
  flags: z.array(z.string()),
  /** Why it cannot be accepted as things stand. */
  obstacle: z.string().nullable(),
  /** In the unified format. */
  diff: z.string(),
  rows: z.array(DiffRow),
});
export type Review = z.infer<typeof Review>;

export const ModelStatus = z.object({
  project: z.string(),
  address: z.string(),
  model: z.string(),
  hasKey: z.boolean(),
  hasConsent: z.boolean(),
  disclosure: z.array(z.string()),
});
export type ModelStatus = z.infer<typeof ModelStatus>;

export const Usage = z.object({ inputTokens: z.int(), outputTokens: z.int(), requests: z.int() });
export type Usage = z.infer<typeof Usage>;

/** A line of `copilot ask --format jsonl`. */
export const AskEvent = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.string() }),
  z.object({ type: z.literal('call'), replay: z.string() }),
]);
export type AskEvent = z.infer<typeof AskEvent>;
