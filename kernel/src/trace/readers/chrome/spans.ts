import { EVENTS } from '../../../../../schemas/trace-tables.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { TableWriter } from '../../store/table-writer.js';
import { xlaCategory } from '../gpu/facts.js';
import { currentCategory, isGpuWork } from './categories.js';
import { NO_DEVICE, Phase } from './event.js';
import { NO_LABEL } from './labels.js';
import { type RunCursor, RunMerger } from './merge.js';
import { CATEGORY, CORRELATION, DEVICE, DURATION, NAME, PHASE, PID, type Run, TID } from './run.js';
import type { Track, Tracks } from './tracks.js';

const ROWS_BETWEEN_DRAINS = 4096;

interface Span {
  track: Track;
  category: string | undefined;
  name: string;
  device: number;
  start: number | bigint;
  correlation: number;
  args: Uint8Array | string | undefined;
}

export interface SpanTotals {
  /** The earliest start, from which the others are counted. */
  origin: bigint;
  devices: Set<number>;
  /** Begin events without an end, and the reverse. */
  unpaired: number;
}

function mergedArgs(begin: Span['args'], end: Span['args']): Span['args'] {
  if (!begin || !end) return begin ?? end;
  return `${Buffer.from(begin).toString().slice(0, -1)}, ${Buffer.from(end).toString().slice(1)}`;
}

/** Writes records, which come in order of time, as rows of `events`. */
class SpanWriter {
  readonly devices = new Set<number>();
  private strayEnds = 0;
  private readonly open = new Map<Track, Span[]>();
  /** Each run numbers its labels in its own way. */
  private readonly tracksByRun = new WeakMap<RunCursor, Map<number, Track>>();

  constructor(
    private readonly events: TableWriter<typeof EVENTS>,
    private readonly tracks: Tracks,
    private readonly originMicros: number,
    private readonly originNanos: number,
  ) {}

  get unpaired(): number {
    return [...this.open.values()].reduce((sum, { length }) => sum + length, this.strayEnds);
  }

  private trackOf(record: RunCursor): Track {
    let known = this.tracksByRun.get(record);
    if (!known) this.tracksByRun.set(record, (known = new Map<number, Track>()));
    const pid = record.integer(PID);
    const tid = record.integer(TID);
    const key = pid * (record.labels.length + 1) + tid;
    let track = known.get(key);
    if (!track) {
      track = this.tracks.get(record.labels[pid] ?? '', record.labels[tid] ?? '');
      known.set(key, track);
    }
    return track;
  }

  private startOf({ micros, nanos }: RunCursor): number | bigint {
    const start = (micros - this.originMicros) * 1000 + (nanos - this.originNanos);
    if (start < 2 ** 52) return start;
    return BigInt(micros - this.originMicros) * 1000n + BigInt(nanos - this.originNanos);
  }

  add(record: RunCursor): void {
    const category = record.integer(CATEGORY);
    const span: Span = {
      track: this.trackOf(record),
      category: category === NO_LABEL ? undefined : currentCategory(record.labels[category]!),
      name: record.labels[record.integer(NAME)] ?? '',
      device: record.integer(DEVICE),
      start: this.startOf(record),
      correlation: record.double(CORRELATION),
      args: record.args,
    };
    const phase = record.integer(PHASE);
    if (phase === Phase.complete) this.write(span, record.double(DURATION));
    else if (phase === Phase.end) this.close(span);
    else {
      const stack = this.open.get(span.track) ?? [];
      // A copy, since a span may stay open for long and its view would pin a whole window.
      stack.push({ ...span, args: span.args?.slice() });
      this.open.set(span.track, stack);
    }
  }

  private close(end: Span): void {
    const begin = this.open.get(end.track)?.pop();
    if (!begin) {
      this.strayEnds++;
      return;
    }
    begin.args = mergedArgs(begin.args, end.args);
    if (Number.isNaN(begin.correlation)) begin.correlation = end.correlation;
    this.write(begin, BigInt(end.start) - BigInt(begin.start));
  }

  private write(span: Span, duration: number | bigint): void {
    const { columns } = this.events;
    const { track, name, correlation, args } = span;
    const category = track.isXlaStream ? xlaCategory(name) : span.category;
    columns.track.set(track.name);
    columns.name.set(name);
    columns.start.set(span.start);
    columns.duration.set(duration);
    if (!Number.isNaN(correlation)) columns.correlation.set(correlation);
    if (args) columns.args.set(args);
    if (category !== undefined) {
      columns.category.set(category);
      if (isGpuWork(category)) {
        const device = span.device === NO_DEVICE ? track.device : span.device;
        columns.device.set(device);
        this.devices.add(device);
      }
    }
    this.events.endRow();
  }
}

/** Merges the runs into `events`, so that each row is compressed once, whatever the file's order. */
export async function writeSpans(
  runs: readonly Run[],
  tracks: Tracks,
  part: PartWriter,
  onProgress: (rows: number) => void,
): Promise<SpanTotals> {
  const merger = new RunMerger(runs);
  let record = merger.next();
  const { micros = 0, nanos = 0 } = record ?? {};
  const writer = new SpanWriter(part.table(EVENTS), tracks, micros, nanos);
  const writeSome = (): void => {
    for (let row = 0; record && row < ROWS_BETWEEN_DRAINS; row++, record = merger.next()) {
      writer.add(record);
    }
  };
  for (let rows = 0; record; rows += ROWS_BETWEEN_DRAINS) {
    onProgress(rows);
    writeSome();
    await part.drain();
  }
  const { devices, unpaired } = writer;
  return { origin: BigInt(micros) * 1000n + BigInt(nanos), devices, unpaired };
}
