import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { padded, type Run, layout } from './run.js';
import type { Track } from './tracks.js';

const { ARGS_BYTES, HEADER_BYTES, MICROS, NANOS } = layout;

/** What all open runs may hold at once, and the bounds on one run's share of that. */
const WINDOWS_BYTES = 64 << 20;
const MIN_WINDOW_BYTES = 8 << 10;
const MAX_WINDOW_BYTES = 256 << 10;

function read(file: string, position: number, bytes: Buffer): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, bytes, 0, bytes.length, position);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** Stands on one record of a run. It reads nothing until that run's time has come. */
export class RunCursor {
  labels: readonly string[] = [];
  /** The track of each pair of labels met so far. */
  readonly tracks = new Map<number, Track>();
  view: DataView = new DataView(new ArrayBuffer(0));
  micros: number;
  nanos: number;
  private bytes: Buffer = Buffer.alloc(0);
  private doubles: Float64Array = new Float64Array(0);
  private integers: Int32Array = new Int32Array(0);
  /** Of `bytes` in the file, and of the record in `bytes`. */
  private position: number;
  private at = 0;

  constructor(
    private readonly run: Run,
    readonly index: number,
    private readonly windowBytes: number,
  ) {
    this.micros = run.micros;
    this.nanos = run.nanos;
    this.position = run.recordsAt;
  }

  double(field: number): number {
    return this.doubles[(this.at >> 3) + field]!;
  }

  integer(field: number): number {
    return this.integers[(this.at >> 2) + field]!;
  }

  /** Where the text of `args` begins in `view`. */
  get argsAt(): number {
    return this.at + HEADER_BYTES;
  }

  get args(): string {
    return this.bytes.toString('utf8', this.argsAt, this.argsAt + this.integer(ARGS_BYTES));
  }

  isBefore(other: RunCursor): boolean {
    return (this.micros - other.micros || this.nanos - other.nanos || this.index - other.index) < 0;
  }

  private load(atLeast: number): void {
    this.position += this.at;
    this.at = 0;
    const length = Math.min(Math.max(atLeast, this.windowBytes), this.run.bytes - this.position);
    const isOfSameSize = length === this.bytes.length;
    const window = isOfSameSize ? this.bytes : Buffer.allocUnsafeSlow(length);
    this.bytes = read(this.run.file, this.position, window);
    this.view = new DataView(window.buffer);
    this.doubles = new Float64Array(this.bytes.buffer);
    this.integers = new Int32Array(this.bytes.buffer);
  }

  private loadRecord(): void {
    if (this.at + HEADER_BYTES > this.bytes.length) this.load(HEADER_BYTES);
    const length = HEADER_BYTES + padded(this.integer(ARGS_BYTES));
    if (this.at + length > this.bytes.length) this.load(length);
  }

  open(): void {
    if (this.bytes.length > 0) return;
    const dictionary = read(this.run.file, 0, Buffer.allocUnsafe(this.run.recordsAt));
    this.labels = JSON.parse(dictionary.toString()) as string[];
    this.loadRecord();
  }

  /** False at the end, where the run's file is removed. */
  advance(): boolean {
    this.at += HEADER_BYTES + padded(this.integer(ARGS_BYTES));
    if (this.position + this.at === this.run.bytes) {
      rmSync(this.run.file);
      return false;
    }
    this.loadRecord();
    this.micros = this.double(MICROS);
    this.nanos = this.integer(NANOS);
    return true;
  }
}

/**
 * Goes through the records of all runs by time; ties keep the order of the file. The heap is its
 * own, since `flatqueue` orders by one double, which cannot hold nanoseconds since 1970.
 */
export class RunMerger {
  private readonly heap: RunCursor[];
  private hasBegun = false;

  constructor(runs: readonly Run[]) {
    const share = Math.min(
      Math.max(WINDOWS_BYTES / runs.length, MIN_WINDOW_BYTES),
      MAX_WINDOW_BYTES,
    );
    this.heap = runs
      .map((run, index) => new RunCursor(run, index, padded(share)))
      .sort((left, right) => (left.isBefore(right) ? -1 : 1));
  }

  /** The cursor on the next record, which is valid until the next call. */
  next(): RunCursor | undefined {
    const { heap } = this;
    if (this.hasBegun && heap.length > 0) {
      const moved = heap[0]!.advance() ? heap[0]! : heap.pop()!;
      if (heap.length > 0) this.sink(moved);
    }
    this.hasBegun = true;
    heap[0]?.open();
    return heap[0];
  }

  private sink(cursor: RunCursor): void {
    const { heap } = this;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]!.isBefore(heap[child]!)) child++;
      if (!heap[child]!.isBefore(cursor)) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = cursor;
  }
}
