import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { TimeRange } from '../../../schemas/figures.js';
import type { TraceSummary } from '../../../schemas/finding.js';
import type { PartManifest } from '../../../schemas/store.js';
import { sumOf } from '../io/totals.js';
import { type Cycles, narrow } from './time.js';
import { sharedExtent } from './timeline-queries.js';
import type { Trace } from './trace.js';

const MAX_NAMES = 20;

export interface StoreInfo {
  schemaVersion: 1;
  trace: TraceSummary;
  /** In the trace's unit, with all parts on one clock. */
  length: Cycles;
  parts: (Pick<
    PartManifest,
    'part' | 'source' | 'format' | 'rank' | 'labels' | 'npu' | 'attributes'
  > & { events: number })[];
  tables: { name: string; rows: number; files: number; bytes: number }[];
  diagnostics: Diagnostic[];
}

/** How far a store that is built in shards has come. */
export interface ShardProgress {
  index: number;
  shards: number;
  /** Of the store, whichever shard made them. */
  finishedEvents: number;
  finishedParts: number;
  totalParts: number;
  /** None once the store is whole. */
  lackingShards: number[];
}

/** With `shard`, the other figures are that shard's alone. */
export type Converted = StoreInfo & { shard?: ShardProgress };

export interface TraceInfo extends StoreInfo {
  /** What the timeline shows; null without events. A stated `length` may end elsewhere. */
  extent: TimeRange | null;
  /** The names with the most time, and how many there are in all. */
  names: {
    name: string;
    events: number;
    tracks: number;
    total: Cycles;
    shortest: Cycles;
    longest: Cycles;
  }[];
  nameCount: number;
}

/** What the manifests say; no row is read. */
export function storeInfo(trace: Trace): StoreInfo {
  return {
    schemaVersion: 1,
    trace: trace.summary,
    length: narrow(trace.sharedLength),
    parts: trace.parts.map(({ part, source, format, rank, labels, npu, attributes, tables }) => ({
      part,
      source,
      format,
      events: tables.events?.rows ?? 0,
      rank,
      labels,
      npu,
      attributes,
    })),
    tables: trace.tables.map((name) => {
      const files = trace.parts.flatMap(({ tables }) => tables[name]?.files ?? []);
      return {
        name,
        rows: trace.rowCount(name),
        files: files.length,
        bytes: sumOf(files, ({ bytes }) => bytes),
      };
    }),
    diagnostics: [...trace.diagnostics],
  };
}

export async function traceInfo(trace: Trace): Promise<TraceInfo> {
  const rows = await trace.database.rows<TraceInfo['names'][number] & { all_names: number }>(`
    SELECT name, sum(events) AS events, count(*) AS tracks, sum(total) AS total, min(shortest) AS shortest,
      max(longest) AS longest, count(*) OVER () AS all_names
    FROM (
      SELECT name, track, count(*) AS events, sum(duration) AS total, min(duration) AS shortest, max(duration) AS longest
      FROM events GROUP BY ALL)
    GROUP BY name ORDER BY total DESC, name LIMIT ${MAX_NAMES}`);
  const names = rows.map(({ name, events, tracks, total, shortest, longest }) => ({
    name,
    events,
    tracks,
    total,
    shortest,
    longest,
  }));
  const extent = trace.parts.some((part) => part.extent) ? sharedExtent(trace) : null;
  return { ...storeInfo(trace), extent, names, nameCount: rows[0]?.all_names ?? 0 };
}
