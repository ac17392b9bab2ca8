import { z } from 'zod';
import { Diagnostic, Severity } from './diagnostic.js';
import { TimeUnit } from './store.js';
import { Time } from './values.js';

export const ANALYSIS_SCHEMA_VERSION = 1;

/** An integer beyond 2^53 is a BigInt, which JSON output writes in all its digits. */
export const Datum = z.union([z.string(), z.number(), z.bigint(), z.boolean(), z.null()]);
export type Datum = z.infer<typeof Datum>;

export const DataRow = z.record(z.string(), Datum);
export type DataRow = z.infer<typeof DataRow>;

/** `estimated` rests on events and a hardware model, `projected` on assumed inputs. */
export const Basis = z.enum(['measured', 'estimated', 'projected']);
export type Basis = z.infer<typeof Basis>;

export const Assumption = z.object({
  /** The key for `--set` or `pccx.toml`, or of the hardware model. */
  name: z.string(),
  value: Datum,
  source: z.enum(['user', 'default', 'hardware', 'measured']),
});
export type Assumption = z.infer<typeof Assumption>;

/** A Vega-Lite 5 spec with inline data. */
export const Chart = z.object({ title: z.string(), spec: z.record(z.string(), z.unknown()) });
export type Chart = z.infer<typeof Chart>;

export const Finding = z.object({
  analyzer: z.string(),
  title: z.string(),
  severity: Severity,
  basis: Basis,
  /** At most 500 characters, readable alone. */
  summary: z.string(),
  /** False when the analyzer lacks the data that it needs; the summary then says which. */
  available: z.boolean(),
  metrics: DataRow,
  tables: z.record(z.string(), z.array(DataRow)),
  /** The full row count of each table that was cut short. */
  totalRows: z.record(z.string(), z.number()),
  charts: z.array(Chart),
  assumptions: z.array(Assumption),
  /** Where on the timeline to look, if anywhere in particular. */
  range: z.object({ start: Time, stop: Time, part: z.int().optional() }).nullable(),
});
export type Finding = z.infer<typeof Finding>;

export const TraceSummary = z.object({
  paths: z.array(z.string()),
  /** The formats of its parts, joined by `+`. */
  format: z.string(),
  events: z.int(),
  parts: z.int(),
  unit: TimeUnit.nullable(),
});
export type TraceSummary = z.infer<typeof TraceSummary>;

export const Analysis = z.object({
  schemaVersion: z.literal(ANALYSIS_SCHEMA_VERSION),
  trace: TraceSummary,
  /** Errors, then warnings, then the rest; ties are in the order of the registry. */
  findings: z.array(Finding),
  diagnostics: z.array(Diagnostic),
});
export type Analysis = z.infer<typeof Analysis>;

/** One quantity in two runs. */
export const Change = z.object({
  base: z.number().nullable(),
  candidate: z.number().nullable(),
  diff: z.number().nullable(),
  ratio: z.number().nullable(),
  /** Positive for an improvement; null when the base is 0 or a side is absent. */
  percent_change: z.number().nullable(),
  /** Null when a side is absent. */
  verdict: z.enum(['Better', 'Worse', 'Similar']).nullable(),
});
export type Change = z.infer<typeof Change>;

export const Comparison = z.object({
  schemaVersion: z.literal(ANALYSIS_SCHEMA_VERSION),
  base: TraceSummary,
  candidate: TraceSummary,
  /** In a sweep, the configuration that the others are set against. */
  baseConfig: z.string().optional(),
  thresholdPercent: z.number(),
  /** Some metric got worse by more than the threshold. */
  regressed: z.boolean(),
  summary: z.string(),
  metrics: z.array(
    Change.extend({
      /** In a sweep, the configuration that is the candidate. */
      config: z.string().optional(),
      analyzer: z.string(),
      metric: z.string(),
      regressed: z.boolean(),
    }),
  ),
  /** By `ANALYZER.TABLE`: the key columns, `metric`, and the fields of a change. */
  tables: z.record(z.string(), z.array(DataRow)),
  totalRows: z.record(z.string(), z.number()),
  diagnostics: z.array(Diagnostic),
});
export type Comparison = z.infer<typeof Comparison>;
