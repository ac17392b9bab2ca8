import type { Cycles } from '../../time.js';
import { Carry } from '../carry.js';
import type { NpuSink } from '../npu-sink.js';

export type EventSink = Pick<NpuSink, 'add' | 'addPlain'>;

/** Something wrong at an offset within the payload. */
export class PayloadError extends Error {
  constructor(
    readonly offset: number,
    problem: string,
  ) {
    super(problem);
  }
}

/** Decodes a payload piece by piece. */
export interface PayloadDecoder {
  /** Names the generation of the format. */
  readonly layout: string;
  /** Where the payload states it. */
  readonly totalCycles?: Cycles;
  /**
   * Decodes the whole records in `bytes`, which begin at `offset` in the payload, and gives the
   * number of bytes used. The rest comes again, in front of the next piece.
   */
  decode(bytes: Buffer, offset: number): number;
  /** Called at the end of the payload; `offset` is that of the first byte not used. */
  end(offset: number): void;
}

export async function decodePayload(
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
  decoder: PayloadDecoder,
): Promise<void> {
  const carry = new Carry();
  let offset = 0;
  for await (const piece of pieces) {
    const bytes = carry.join(piece);
    const used = decoder.decode(bytes, offset);
    offset += used;
    carry.keep(bytes.subarray(used));
  }
  decoder.end(offset);
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function readU64(view: DataView, at: number): Cycles {
  const high = view.getUint32(at + 4, true);
  return high < 1 << 21 ? high * 2 ** 32 + view.getUint32(at, true) : view.getBigUint64(at, true);
}
