import { open, rm } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import type { Context } from '../../../io/context.js';
import { builtModule } from '../../../io/paths.js';
import { CutShortError } from '../decompress.js';
import type { Source } from '../reader.js';
import { isWide, narrowChunks } from '../text.js';
import { type BlockResult, BlockScanner, type BlockSize, type Place } from './block-scanner.js';
import { type RangeTask, scanRange } from './scan-worker.js';

export const BLOCK_SIZE: BlockSize = { bytes: 8 << 20, slack: 256 << 10 };
/** Below this many blocks, starting workers costs more than it saves. */
const PARALLEL_FROM_BLOCKS = 6;
const MAX_WORKERS = 8;
/** The keys beside `traceEvents` are looked for this far from each end of the file. */
const EDGE_BYTES = 2 << 20;

export interface Scan {
  /** In the order of the file. */
  blocks: BlockResult[];
  head: Buffer;
  tail: Buffer;
  /** The compressed data broke off. */
  isBroken: boolean;
}

/** One block after another, as a compressed file must be read. */
async function scanStream(source: Source, folder: string, size: BlockSize): Promise<Scan> {
  const scanner = new BlockScanner(size);
  const capacity = size.bytes + size.slack;
  const scan: Scan = { blocks: [], head: Buffer.alloc(0), tail: Buffer.alloc(0), isBroken: false };
  const lastChunks: Buffer[] = [];
  let offset = 0;
  let length = 0;
  let tailBytes = 0;

  const scanBlock = (isLast: boolean): void => {
    const place = scan.blocks.at(-1)?.place ?? 'outside';
    const runFile = path.join(folder, String(offset));
    const limit = isLast ? length : size.bytes;
    if (offset === 0)
      scan.head = Buffer.from(scanner.bytes.subarray(0, Math.min(length, EDGE_BYTES)));
    const block = scanner.scan({ offset, place, limit, length, isLast, runFile });
    scan.blocks.push(block);
    scanner.bytes.copyWithin(0, block.end - offset, length);
    length -= block.end - offset;
    offset = block.end;
  };

  try {
    for await (const chunk of narrowChunks(source)) {
      for (let at = 0; at < chunk.length;) {
        if (length === capacity) scanBlock(false);
        const copied = chunk.copy(scanner.bytes, length, at, at + capacity - length);
        at += copied;
        length += copied;
      }
      lastChunks.push(chunk);
      tailBytes += chunk.length;
      while (tailBytes - lastChunks[0]!.length > EDGE_BYTES)
        tailBytes -= lastChunks.shift()!.length;
    }
  } catch (error) {
    if (!(error instanceof CutShortError)) throw error;
    scan.isBroken = true;
  }
  scanBlock(true);
  return { ...scan, tail: Buffer.concat(lastChunks) };
}

async function readEdges(source: Source): Promise<Pick<Scan, 'head' | 'tail'>> {
  const length = Math.min(EDGE_BYTES, source.bytes);
  const handle = await open(source.absolute);
  const read = async (position: number): Promise<Buffer> =>
    (await handle.read(Buffer.alloc(length), 0, length, position)).buffer;
  try {
    return { head: await read(0), tail: await read(source.bytes - length) };
  } finally {
    await handle.close();
  }
}

/**
 * Workers read ranges side by side, each from the first thing in it that looks like an event. A
 * range counts only if that is where the range before it stopped; otherwise it is read again from
 * there. So the result is always that of reading from the start.
 */
async function scanRanges(
  source: Source,
  folder: string,
  size: BlockSize,
  context: Context,
): Promise<Scan> {
  const { Tinypool } = await import('tinypool');
  const workers = Math.min(availableParallelism(), MAX_WORKERS);
  const pool = new Tinypool({
    filename: pathToFileURL(builtModule('trace/readers/chrome/scan-worker.js')).href,
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: 2,
  });
  const range = (offset: number, until: number, place: Place): RangeTask => {
    const runFile = path.join(folder, `${offset}-${place}`);
    return { file: source.absolute, fileBytes: source.bytes, size, offset, until, place, runFile };
  };
  const blocks: BlockResult[] = [];
  let ownScanner: BlockScanner | undefined;
  try {
    const guesses = Array.from({ length: Math.ceil(source.bytes / size.bytes) }, (_, index) => {
      const offset = index * size.bytes;
      const until = Math.min(offset + size.bytes, source.bytes);
      const result = pool.run(range(offset, until, index === 0 ? 'outside' : 'unknown'));
      // A failure is thrown where the result is awaited.
      result.catch(() => undefined);
      return { until, result: result as Promise<BlockResult> };
    });
    for (const { until, result } of guesses) {
      const guess = await result;
      const before = blocks.at(-1);
      const isRight = !before || (before.place === 'inside' && before.end === guess.first);
      if (isRight) blocks.push(guess);
      else if (guess.run) await rm(guess.run.file);
      for (let last = blocks.at(-1)!; last.end < until; last = blocks.at(-1)!) {
        const block = scanRange(
          (ownScanner ??= new BlockScanner(size)),
          range(last.end, until, last.place),
        );
        if (block.end === last.end) break;
        blocks.push(block);
      }
      context.signal.throwIfAborted();
      context.progress({ label: `Converting ${source.path}`, done: until, total: source.bytes });
    }
  } finally {
    await pool.destroy();
  }
  return { blocks, ...(await readEdges(source)), isBroken: false };
}

/** Reads a file into runs in `folder`. Where files are converted side by side, each keeps to one core. */
export function scanFile(
  source: Source,
  folder: string,
  size: BlockSize,
  context: Context,
): Promise<Scan> {
  const canSplit = !source.isPacked && !isWide(source) && isMainThread;
  const paysToSplit =
    availableParallelism() > 1 && source.bytes >= PARALLEL_FROM_BLOCKS * size.bytes;
  return canSplit && paysToSplit
    ? scanRanges(source, folder, size, context)
    : scanStream(source, folder, size);
}
