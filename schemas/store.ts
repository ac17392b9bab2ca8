import { z } from 'zod';
import { Diagnostic } from './diagnostic.js';
import { Decimal } from './values.js';

export const STORE_VERSION = 1;

/** One file or folder name: nothing that could lead out of the store. */
const SafeName = z.string().regex(/^\w[\w.-]*$/);

export const TimeUnit = z.enum(['cycle', 's', 'ms', 'us', 'ns', 'ps', 'fs']);
export type TimeUnit = z.infer<typeof TimeUnit>;

/** What a trace of NPU cores says about its hardware. Null where it is silent. */
export const NpuHeader = z.object({
  /** The highest core id plus one, or the header's count if that is larger. */
  cores: z.int(),
  clockMhz: z.number().nullable(),
  macRows: z.int().nullable(),
  macCols: z.int().nullable(),
  /** False when the events only picture a verdict, as those made from an xsim log do. */
  hasRealTiming: z.boolean(),
});
export type NpuHeader = z.infer<typeof NpuHeader>;

/** What a reader learns about its source, apart from rows. */
export const PartFacts = z.object({
  /** Of `start`, `duration` and `stop`; null for a part without spans, such as a log. */
  unit: TimeUnit.nullable(),
  /** The time, in `unit`, at which `start` is 0. Add it before comparing parts. */
  timeBase: Decimal,
  /** The length of the run where the source states it; events may end before or after it. */
  statedLength: Decimal.nullable(),
  rank: z.int().nullable(),
  /** What tells this part from its peers, such as the node or a sweep's configuration. */
  labels: z.record(z.string(), z.string()),
  npu: NpuHeader.nullable(),
  /** Whatever else the format's header holds. */
  attributes: z.record(z.string(), z.unknown()),
});
export type PartFacts = z.infer<typeof PartFacts>;

export const StoredTable = z.object({
  rows: z.int(),
  /** In `STORE/TABLE/PART_ID/`, in row order. */
  files: z.array(z.object({ name: SafeName, rows: z.int(), bytes: z.int() })),
});
export type StoredTable = z.infer<typeof StoredTable>;

/** `STORE/parts/ID.json`, written after the part's Parquet files. */
export const PartManifest = z.object({
  version: z.literal(STORE_VERSION),
  id: SafeName,
  /** The value of the `part` column in this part's rows. */
  part: z.int(),
  /** The file's name, with its folders below the one that the user gave. */
  source: z.string(),
  format: z.string(),
  ...PartFacts.shape,
  /** The first `start` and the last `stop` in `events`; null without events. */
  extent: z.object({ start: Decimal, stop: Decimal }).nullable(),
  tables: z.record(SafeName, StoredTable),
  diagnostics: z.array(Diagnostic),
});
export type PartManifest = z.infer<typeof PartManifest>;

/** `STORE/manifest.json`. A store is whole when every part listed here has its manifest. */
export const StoreManifest = z.object({
  format: z.literal('pccx-store'),
  version: z.literal(STORE_VERSION),
  parts: z.array(z.object({ id: SafeName, source: z.string() })),
  /** Set where the store is built in shards. Part P is in shard P mod this. */
  shards: z.int().positive().optional(),
});
export type StoreManifest = z.infer<typeof StoreManifest>;
