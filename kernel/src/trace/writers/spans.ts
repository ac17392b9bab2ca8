import type { NpuHeader, TimeUnit } from '../../../../schemas/store.js';
import type { Cycles } from '../time.js';
import type { Trace } from '../trace.js';

/** One of a track's kinds of span. */
export interface Lane {
  part: number;
  track: string;
  core: number | null;
  name: string;
}

export interface Span extends Lane {
  category: string | null;
  start: Cycles;
  duration: Cycles;
  args: string | null;
}

/** What a writer exports: a trace, or the generator's events. */
export interface SpanStream {
  events: number;
  length: Cycles;
  unit: TimeUnit;
  /** Null unless every span is an event of an NPU core. */
  npu: NpuHeader | null;
  producer: string;
  /** By part. */
  partNames: string[];
  lanes(limit: number): Promise<Lane[]>;
  /** No span starts before the last one of an earlier batch. */
  batches(): AsyncIterable<Span[]> | Iterable<Span[]>;
}

export interface TraceWriter {
  readonly format: string;
  /** Of the output file, by which the format is chosen when none is given. */
  readonly extension: string;
  write(spans: SpanStream, file: string): Promise<void>;
}

/** The spans of all parts in order of time, counted from the earliest time base. */
export async function spansOf(trace: Trace): Promise<SpanStream> {
  const { database, parts } = trace;
  const offset = `([${parts.map((part) => trace.offsetOf(part)).join()}]::BIGINT[])[part + 1]`;
  const headers = parts.flatMap(({ npu }) => npu ?? []);
  const { coreless } = await database.row<{ coreless: number }>(
    'SELECT count(*) AS coreless FROM events WHERE core IS NULL',
  );
  const producer = parts[0]?.attributes.producer;
  return {
    events: trace.summary.events,
    length: trace.sharedLength,
    unit: trace.unit ?? 'cycle',
    npu:
      headers[0] && coreless === 0
        ? { ...headers[0], cores: Math.max(...headers.map(({ cores }) => cores)) }
        : null,
    producer:
      typeof producer === 'string' && headers[0]?.hasRealTiming === false ? producer : 'pccx',
    partNames: parts.map(({ rank, source }) => (rank === null ? source : `rank ${rank}`)),
    lanes: (limit) =>
      database.rows<Lane>(
        'SELECT DISTINCT part, core, track, name FROM events ORDER BY ALL LIMIT $limit',
        { limit },
      ),
    async *batches(): AsyncGenerator<Span[]> {
      const query = `SELECT part, track, core, category, name, start + ${offset} AS start, duration, args FROM events`;
      for await (const batch of database.batches(
        parts.length > 1 ? `${query} ORDER BY 6, part, track, duration DESC` : query,
      )) {
        yield batch.rows<Span>();
      }
    },
  };
}
