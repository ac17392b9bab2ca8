import protobuf from 'protobufjs/minimal.js';
import { LIMITS } from '../../../io/limits.js';
import { CutShortError } from '../decompress.js';

const [VARINT, FIXED_64, DELIMITED, FIXED_32] = [0, 1, 2, 5];
const MAX_HEADER_LENGTH = 15;

/** One field. Delimited and fixed-width values are bytes. */
export type FieldValue = bigint | Uint8Array;

function readVarint(reader: protobuf.Reader): bigint {
  const { low, high } = reader.uint64();
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}

/** Calls `onField` for each field of a small message. Throws where it is malformed. */
export function eachField(
  message: Uint8Array,
  onField: (field: number, value: FieldValue) => void,
): void {
  const reader = protobuf.Reader.create(message);
  while (reader.pos < reader.len) {
    const tag = reader.uint32();
    const from = reader.pos;
    if ((tag & 7) === VARINT) onField(tag >>> 3, readVarint(reader));
    else if ((tag & 7) === DELIMITED) onField(tag >>> 3, reader.bytes());
    else onField(tag >>> 3, message.subarray(from, reader.skipType(tag & 7).pos));
  }
}

export function asText(value: FieldValue): string {
  return typeof value === 'bigint' ? String(value) : Buffer.from(value).toString();
}

export function asInteger(value: FieldValue): bigint {
  return typeof value === 'bigint' ? BigInt.asIntN(64, value) : 0n;
}

export function asBytes(value: FieldValue): Uint8Array {
  return typeof value === 'bigint' ? new Uint8Array(0) : value;
}

/** What to do with the fields of a message that may be too large to hold. */
export interface Visitor {
  /** A visitor for a field that is such a message itself. */
  enter?(field: number): Visitor | undefined;
  /** Only these fields are gathered; the others are skipped as they stream by. */
  fields: readonly number[];
  onField(field: number, value: FieldValue): void;
}

/** Walks one protobuf message as its bytes arrive. */
class Walker {
  private readonly open: { visitor: Visitor; end: number }[];
  private pieces: Buffer[] = [];
  private held = 0;
  /** Nothing can be done before this many bytes are held. */
  private needed = 0;
  private toSkip = 0;
  /** The stream position of the first byte held. */
  position = 0;
  isMalformed = false;

  constructor(root: Visitor) {
    this.open = [{ visitor: root, end: Infinity }];
  }

  get isComplete(): boolean {
    return this.held + this.toSkip === 0 && this.open.length === 1 && !this.isMalformed;
  }

  /** Reads the field at `at`, and gives the position after it; undefined if it is not all here. */
  private step(bytes: Buffer, at: number): number | undefined {
    const { visitor, end } = this.open.at(-1)!;
    const reader = protobuf.Reader.create(bytes.subarray(at, at + MAX_HEADER_LENGTH));
    const tag = reader.uint32();
    const field = tag >>> 3;
    const type = tag & 7;
    if (field === 0 || ![VARINT, FIXED_64, DELIMITED, FIXED_32].includes(type)) {
      throw new RangeError('no such field');
    }
    const isWanted = visitor.fields.includes(field);
    if (type === VARINT) {
      const value = readVarint(reader);
      if (isWanted) visitor.onField(field, value);
      return at + reader.pos;
    }
    const length = type === DELIMITED ? Number(readVarint(reader)) : type === FIXED_64 ? 8 : 4;
    const from = at + reader.pos;
    const fits = length >= 0 && this.position + from + length <= end;
    if (!fits || (isWanted && length > LIMITS.xplaneFieldBytes))
      throw new RangeError('no such length');
    const inner = type === DELIMITED ? visitor.enter?.(field) : undefined;
    if (inner) {
      this.open.push({ visitor: inner, end: this.position + from + length });
      return from;
    }
    if (!isWanted) return from + length;
    this.needed = from + length - at;
    if (from + length > bytes.length) return undefined;
    visitor.onField(field, bytes.subarray(from, from + length));
    return from + length;
  }

  /** After a fault, reading goes on behind the message that holds it. */
  private stepOrLeave(bytes: Buffer, at: number): number | undefined {
    try {
      return this.step(bytes, at);
    } catch {
      this.isMalformed = true;
      return this.open.at(-1)!.end - this.position;
    }
  }

  push(chunk: Buffer, isLast: boolean): void {
    const skipped = Math.min(this.toSkip, chunk.length);
    this.toSkip -= skipped;
    this.held += chunk.length - skipped;
    this.pieces.push(chunk.subarray(skipped));
    if (this.held < this.needed && !isLast) return;

    const bytes = Buffer.concat(this.pieces);
    let at = 0;
    for (;;) {
      while (this.open.length > 1 && this.position + at >= this.open.at(-1)!.end) this.open.pop();
      this.needed = 0;
      const hasHeader = bytes.length - at >= (isLast ? 1 : MAX_HEADER_LENGTH);
      const next = hasHeader ? this.stepOrLeave(bytes, at) : undefined;
      if (next === undefined) break;
      at = next;
    }
    this.position += at;
    this.toSkip += Math.max(0, at - bytes.length);
    this.pieces = [bytes.subarray(at)];
    this.held = this.pieces[0]!.length;
  }
}

/** Says whether the message was whole and well formed. */
export async function walkMessage(chunks: AsyncIterable<Buffer>, root: Visitor): Promise<boolean> {
  const walker = new Walker(root);
  let isBroken = false;
  try {
    for await (const chunk of chunks) walker.push(chunk, false);
  } catch (error) {
    if (!(error instanceof CutShortError)) throw error;
    isBroken = true;
  }
  walker.push(Buffer.alloc(0), true);
  return walker.isComplete && !isBroken;
}
