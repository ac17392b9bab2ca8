import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { errorCode, errorMessage, UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';

export const CHUNK_BYTES = 1 << 20;

const ZSTD_FRAME = 0xfd2fb528;
const ZSTD_SKIPPABLE_FRAME = 0x184d2a50;
/** 4 bytes of zstd can stand for 128 KiB, so this bounds what one step can allocate. */
const ZSTD_STEP_BYTES = 2048;

/** Compressed data broke off or is damaged. All that came before has been delivered. */
export class CutShortError extends UserError {}

function cutShort(path: string, kind: string, offset: number, error: unknown): CutShortError {
  return new CutShortError(
    `${path}: its ${kind} data is cut short or damaged after ${offset} unpacked bytes (${errorMessage(error)}). Copy or compress the file again.`,
    { cause: error },
  );
}

async function* gunzip(packed: AsyncIterable<Buffer>, path: string): AsyncGenerator<Buffer> {
  const stream = pipeline(
    Readable.from(packed, { objectMode: false }),
    createGunzip({ chunkSize: CHUNK_BYTES / 4 }),
    () => undefined,
  );
  let offset = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      offset += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? cutShort(path, 'gzip', offset, error) : error;
  }
}

/** The memory that the first frame asks for, from its header (RFC 8878, section 3.1.1.1). */
function zstdWindow(frame: Buffer): number {
  const [descriptor = 0, window = 0] = frame.subarray(4);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  if (!isSingleSegment) return 2 ** (10 + (window >> 3)) * (1 + (window & 7) / 8);
  const sizeAt = 5 + [0, 1, 2, 4][descriptor & 3]!;
  return frame
    .subarray(sizeAt, sizeAt + 2 ** (descriptor >> 6))
    .reduceRight((size, byte) => size * 256 + byte, 0);
}

async function* unzstd(packed: AsyncIterable<Buffer>, path: string): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  let offset = 0;
  const decoder = new Decompress((block) => {
    offset += block.length;
    if (block.length > 0) ready.push(Buffer.from(block.buffer, block.byteOffset, block.length));
  });
  function* push(bytes: Uint8Array, isLast: boolean): Generator<Buffer> {
    try {
      decoder.push(bytes, isLast);
    } catch (error) {
      yield* ready.splice(0);
      throw cutShort(path, 'zstd', offset, error);
    }
    yield* ready.splice(0);
  }
  for await (const chunk of packed) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP_BYTES) {
      yield* push(chunk.subarray(at, at + ZSTD_STEP_BYTES), false);
    }
  }
  yield* push(new Uint8Array(0), true);
}

export function packingOf(start: Buffer): 'gzip' | 'zstd' | undefined {
  if (start.length < 4) return undefined;
  if (start.readUInt16BE(0) === 0x1f8b) return 'gzip';
  const magic = start.readUInt32LE(0);
  return magic === ZSTD_FRAME || magic >>> 4 === ZSTD_SKIPPABLE_FRAME >>> 4 ? 'zstd' : undefined;
}

/** Undoes gzip or zstd, told by `start`, the file's first 32 bytes. */
export function decompress(
  start: Buffer,
  packed: AsyncIterable<Buffer>,
  path: string,
): AsyncIterable<Buffer> {
  const packing = packingOf(start);
  if (packing !== 'zstd') return packing === 'gzip' ? gunzip(packed, path) : packed;
  if (start.readUInt32LE(0) === ZSTD_FRAME && zstdWindow(start) > LIMITS.zstdWindowBytes) {
    throw new UserError(
      `${path}: its zstd window is above the limit of ${limitText('zstdWindowBytes')}. Unpack it with "zstd -d --long=31" first.`,
    );
  }
  return unzstd(packed, path);
}
