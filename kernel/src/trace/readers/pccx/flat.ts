import { NPU_EVENT_NAMES } from '../../../../../schemas/trace-tables.js';
import { count } from '../../../io/words.js';
import { apiNameArgs } from '../../npu-events.js';
import { eventProblem } from '../npu-sink.js';
import { type EventSink, type PayloadDecoder, PayloadError, readU64, viewOf } from './payload.js';

const RECORD_BYTES = 24;
/** `PCC2`. */
const NAME_TABLE_MAGIC = 0x32434350;
const MAX_NAMES = 4_000_000;

/** The first pass over a `flatbuf` payload: it finds the name table, which follows the records. */
export class NameTableFinder implements PayloadDecoder {
  readonly layout = 'flatbuf';
  /** `args` by record index. */
  readonly args = new Map<number, string>();
  recordsEnd = 0;
  /** Bytes at the end that are neither a whole record nor a whole name. */
  leftOver = 0;
  /** Null until the table is found. */
  namesToCome: number | null = null;
  private readonly distinct = new Map<string, string>();

  constructor(private readonly payloadBytes: number) {}

  decode(bytes: Buffer, offset: number): number {
    let at = 0;
    while (this.namesToCome === null) {
      if (at + 8 > bytes.length) return at;
      if (bytes.readUInt32LE(at) === NAME_TABLE_MAGIC) {
        this.namesToCome = bytes.readUInt32LE(at + 4);
        at += 8;
      } else if (at + RECORD_BYTES > bytes.length) return at;
      else this.recordsEnd = offset + (at += RECORD_BYTES);
    }
    for (; this.namesToCome > 0 && at + 6 <= bytes.length; this.namesToCome--) {
      const end = at + 6 + bytes.readUInt16LE(at + 4);
      if (end > bytes.length) break;
      if (this.args.size === MAX_NAMES) {
        throw new PayloadError(
          offset + at,
          `the name table is above the limit of ${count(MAX_NAMES, 'name')}`,
        );
      }
      const name = bytes.toString('utf8', at + 6, end);
      if (!this.distinct.has(name)) this.distinct.set(name, apiNameArgs(name));
      this.args.set(bytes.readUInt32LE(at), this.distinct.get(name)!);
      at = end;
    }
    return this.namesToCome === 0 ? bytes.length : at;
  }

  end(offset: number): void {
    this.leftOver = this.payloadBytes - offset;
  }
}

/** Records of 24 bytes; unrelated to Google's FlatBuffers. */
export class FlatDecoder implements PayloadDecoder {
  readonly layout = 'flatbuf';

  constructor(
    private readonly sink: EventSink,
    private readonly table: NameTableFinder,
  ) {}

  decode(bytes: Buffer, offset: number): number {
    const view = viewOf(bytes);
    const { args, recordsEnd } = this.table;
    let at = 0;
    for (; at + RECORD_BYTES <= bytes.length; at += RECORD_BYTES) {
      if (offset + at >= recordsEnd) return bytes.length;
      const core = view.getUint32(at, true);
      const start = readU64(view, at + 4);
      const duration = readU64(view, at + 12);
      const problem = eventProblem(core, start, duration);
      if (problem) throw new PayloadError(offset + at, problem);
      const name = NPU_EVENT_NAMES[view.getUint32(at + 20, true)] ?? 'UNKNOWN';
      this.sink.add(core, name, start, duration, args.get((offset + at) / RECORD_BYTES));
    }
    return at;
  }

  end(): void {}
}
