/**
 * A run is the spans of one block of input, ordered by time, in a temporary file: its labels as
 * JSON, then one record a span. A record is a header and the text of `args`, each padded to 8 bytes.
 */
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { TraceEvent } from './event.js';
import { syntax } from '../json/syntax.js';

const { CLOSE_BRACE, OPEN_BRACE } = syntax;

const HEADER_BYTES = 56;
/** Indexes into a header, seen as doubles and as 32-bit integers. */
const [MICROS, DURATION, CORRELATION] = [0, 1, 2];
const NANOS = 6;
const PHASE = 7;
const NAME = 8;
const CATEGORY = 9;
const PID = 10;
const TID = 11;
const DEVICE = 12;
const ARGS_BYTES = 13;
const DOUBLES = HEADER_BYTES / 8;
const INTEGERS = HEADER_BYTES / 4;

/** In one object for the same reason as `syntax`. */
export const layout = {
  HEADER_BYTES,
  MICROS,
  DURATION,
  CORRELATION,
  NANOS,
  PHASE,
  NAME,
  CATEGORY,
  PID,
  TID,
  DEVICE,
  ARGS_BYTES,
} as const;

export interface Run {
  file: string;
  rows: number;
  /** Where its records begin and end. */
  recordsAt: number;
  bytes: number;
  /** Of its first span. */
  micros: number;
  nanos: number;
}

export function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** Collects a block's spans. Their `args` stay where they are in the block until they are written. */
export class RunBuilder {
  private rows = 0;
  private doubles = new Float64Array(0);
  private integers = new Int32Array(0);
  private argsStarts = new Int32Array(0);
  private readonly mendedArgs = new Map<number, Buffer>();

  /** `bytes` holds the block and, from `stagingAt` on, room for records: copies within it are fastest. */
  constructor(
    private readonly bytes: Buffer,
    private readonly stagingAt: number,
  ) {}

  private grow(): void {
    const capacity = Math.max(4096, 2 * this.rows);
    const { integers, argsStarts } = this;
    this.doubles = new Float64Array(capacity * DOUBLES);
    this.integers = new Int32Array(this.doubles.buffer);
    this.argsStarts = new Int32Array(capacity);
    this.integers.set(integers);
    this.argsStarts.set(argsStarts);
  }

  add(event: TraceEvent, mendedArgs?: Buffer): void {
    if (this.rows === this.argsStarts.length) this.grow();
    const { doubles, integers } = this;
    const row = this.rows++;
    const members = event.argsEnd - event.argsStart;
    doubles[row * DOUBLES + MICROS] = event.micros;
    doubles[row * DOUBLES + DURATION] = event.duration;
    doubles[row * DOUBLES + CORRELATION] = event.correlation;
    const at = row * INTEGERS;
    integers[at + NANOS] = event.nanos;
    integers[at + PHASE] = event.phase;
    integers[at + NAME] = event.name;
    integers[at + CATEGORY] = event.category;
    integers[at + PID] = event.pid;
    integers[at + TID] = event.tid;
    integers[at + DEVICE] = event.device;
    integers[at + ARGS_BYTES] = mendedArgs?.length ?? (members > 0 ? members + 2 : 0);
    this.argsStarts[row] = mendedArgs ? -1 : event.argsStart;
    if (mendedArgs) this.mendedArgs.set(row, mendedArgs);
  }

  private isBefore(row: number, other: number): boolean {
    const lead = this.doubles[other * DOUBLES]! - this.doubles[row * DOUBLES]!;
    if (lead !== 0) return lead > 0;
    return this.integers[row * INTEGERS + NANOS]! < this.integers[other * INTEGERS + NANOS]!;
  }

  /** A stable merge sort of the stretches that are in order already, which are long in most traces. */
  private order(): Int32Array {
    const { rows } = this;
    let order = new Int32Array(rows);
    let merged = new Int32Array(rows);
    let bounds = [0];
    for (let row = 1; row < rows; row++) {
      order[row] = row;
      if (this.isBefore(row, row - 1)) bounds.push(row);
    }
    for (; bounds.length > 1; bounds = bounds.filter((_, index) => index % 2 === 0)) {
      for (let index = 0; index < bounds.length; index += 2) {
        const middle = bounds[index + 1] ?? rows;
        const end = bounds[index + 2] ?? rows;
        for (let left = bounds[index]!, right = middle, to = left; to < end; to++) {
          const takesRight =
            left === middle || (right < end && this.isBefore(order[right]!, order[left]!));
          merged[to] = takesRight ? order[right++]! : order[left++]!;
        }
      }
      [order, merged] = [merged, order];
    }
    return order;
  }

  private argsOf(row: number, length: number): Buffer {
    const start = this.argsStarts[row]!;
    const args = Buffer.alloc(padded(length));
    if (start < 0) this.mendedArgs.get(row)!.copy(args);
    else {
      this.bytes.copy(args, 1, start, start + length - 2);
      args[0] = OPEN_BRACE;
      args[length - 1] = CLOSE_BRACE;
    }
    return args;
  }

  private writeRecords(order: Int32Array, write: (data: Buffer) => void): void {
    const { bytes, integers, stagingAt, argsStarts } = this;
    const staged = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    const half = (bytes.length - stagingAt) >> 1;
    let at = stagingAt;
    for (const row of order) {
      for (let index = 0; index < INTEGERS; index++) {
        staged[(at >> 2) + index] = integers[row * INTEGERS + index]!;
      }
      at += HEADER_BYTES;
      const start = argsStarts[row]!;
      const length = integers[row * INTEGERS + ARGS_BYTES]!;
      const isApart = start < 0 || length > half - 2 * HEADER_BYTES;
      if (length > 0 && !isApart) {
        bytes[at] = OPEN_BRACE;
        bytes.copyWithin(at + 1, start, start + length - 2);
        bytes[at + length - 1] = CLOSE_BRACE;
        at += (length + 7) & ~7;
      }
      if (isApart || at - stagingAt > half) {
        write(bytes.subarray(stagingAt, at));
        at = stagingAt;
        if (isApart) write(this.argsOf(row, length));
      }
    }
    write(bytes.subarray(stagingAt, at));
  }

  /** Writes the spans added so far, if there are any, and forgets them. */
  write(file: string, labels: readonly string[]): Run | undefined {
    if (this.rows === 0) return undefined;
    const order = this.order();
    const dictionary = Buffer.from(JSON.stringify(labels));
    const run = {
      file,
      rows: this.rows,
      recordsAt: dictionary.length,
      bytes: 0,
      micros: this.doubles[order[0]! * DOUBLES]!,
      nanos: this.integers[order[0]! * INTEGERS + NANOS]!,
    };
    const descriptor = openSync(file, 'w');
    const write = (data: Buffer): void => {
      writeFileSync(descriptor, data);
      run.bytes += data.length;
    };
    try {
      write(dictionary);
      this.writeRecords(order, write);
    } finally {
      closeSync(descriptor);
    }
    this.rows = 0;
    this.mendedArgs.clear();
    return run;
  }
}
