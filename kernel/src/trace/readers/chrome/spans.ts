import { setImmediate } from 'node:timers/promises';
import { EVENTS } from '../../../../../schemas/trace-tables.js';
import { sumOf } from '../../../io/totals.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { TableWriter } from '../../store/table-writer.js';
import { xlaCategory } from '../gpu-profile.js';
import { currentCategory, isGpuWork } from './categories.js';
import { NO_DEVICE, Phase } from './event.js';
import { NO_LABEL } from './labels.js';
import { type RunCursor, RunMerger } from './merge.js';
import { type Run, layout } from './run.js';
import type { Track, Tracks } from './tracks.js';

const { ARGS_BYTES, CATEGORY, CORRELATION, DEVICE, DURATION, NAME, PHASE, PID, TID } = layout;

const ROWS_BETWEEN_DRAINS = 4096;

/** A begin event that waits for its end. */
interface OpenSpan {
  category: string | undefined;
  name: string;
  device: number;
  start: number | bigint;
  correlation: number;
  args: string;
}

export interface SpanTotals {
  /** The earliest start, from which the others are counted. */
  origin: bigint;
  devices: Set<number>;
  /** Begin events without an end, and the reverse. */
  unpaired: number;
  stored: number;
}

function mergedArgs(begin: string, end: string): string {
  return begin && end ? `${begin.slice(0, -1)}, ${end.slice(1)}` : begin || end;
}

function categoryOf(record: RunCursor): string | undefined {
  const code = record.integer(CATEGORY);
  return code === NO_LABEL ? undefined : record.labels[code];
}

/** Writes records, which come in order of time, as rows of `events`. */
class SpanWriter {
  readonly devices = new Set<number>();
  stored = 0;
  private strayEnds = 0;
  private readonly open = new Map<Track, OpenSpan[]>();

  constructor(
    private readonly events: TableWriter<typeof EVENTS>,
    private readonly tracks: Tracks,
    private readonly originMicros: number,
    private readonly originNanos: number,
  ) {}

  get unpaired(): number {
    return this.strayEnds + sumOf(this.open.values(), ({ length }) => length);
  }

  private trackOf(record: RunCursor): Track {
    const known = record.tracks;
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
    const track = this.trackOf(record);
    const phase = record.integer(PHASE);
    if (phase === Phase.begin) return this.begin(record, track);
    if (phase === Phase.end) return this.end(record, track);
    const { columns } = this.events;
    const correlation = record.double(CORRELATION);
    const argsBytes = record.integer(ARGS_BYTES);
    columns.start.set(this.startOf(record));
    columns.duration.set(record.double(DURATION));
    if (!Number.isNaN(correlation)) columns.correlation.set(correlation);
    if (argsBytes > 0) columns.args.setBytes(record.view, record.argsAt, argsBytes);
    const name = record.labels[record.integer(NAME)]!;
    this.endRow(track, categoryOf(record), name, record.integer(DEVICE));
  }

  private begin(record: RunCursor, track: Track): void {
    const stack = this.open.get(track) ?? [];
    this.open.set(track, stack);
    stack.push({
      category: categoryOf(record),
      name: record.labels[record.integer(NAME)]!,
      device: record.integer(DEVICE),
      start: this.startOf(record),
      correlation: record.double(CORRELATION),
      args: record.args,
    });
  }

  private end(record: RunCursor, track: Track): void {
    const span = this.open.get(track)?.pop();
    if (!span) {
      this.strayEnds++;
      return;
    }
    const { columns } = this.events;
    const correlation = Number.isNaN(span.correlation)
      ? record.double(CORRELATION)
      : span.correlation;
    const args = mergedArgs(span.args, record.args);
    columns.start.set(span.start);
    columns.duration.set(BigInt(this.startOf(record)) - BigInt(span.start));
    if (!Number.isNaN(correlation)) columns.correlation.set(correlation);
    if (args) columns.args.set(args);
    this.endRow(track, span.category, span.name, span.device);
  }

  private endRow(track: Track, written: string | undefined, name: string, given: number): void {
    const { columns } = this.events;
    const category = track.isXlaStream ? xlaCategory(name) : written;
    columns.track.set(track.name);
    columns.name.set(name);
    if (category !== undefined) {
      const spelling = currentCategory(category);
      columns.category.set(spelling);
      if (isGpuWork(spelling)) {
        const device = given === NO_DEVICE ? track.device : given;
        columns.device.set(device);
        this.devices.add(device);
      }
    }
    this.events.endRow();
    this.stored++;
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
    // The database's work on the file before moves on only when the event loop does.
    await setImmediate();
  }
  const { devices, unpaired, stored } = writer;
  return { origin: BigInt(micros) * 1000n + BigInt(nanos), devices, unpaired, stored };
}
