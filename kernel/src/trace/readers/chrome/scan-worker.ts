import { closeSync, openSync, readSync } from 'node:fs';
import { type BlockResult, BlockScanner, type BlockSize, type Place } from './block-scanner.js';

export interface RangeTask {
  file: string;
  fileBytes: number;
  size: BlockSize;
  offset: number;
  /** The file position before which an event must begin. */
  until: number;
  place: Place;
  runFile: string;
}

export function scanRange(scanner: BlockScanner, task: RangeTask): BlockResult {
  const { file, fileBytes, size, offset, until, place, runFile } = task;
  const wanted = Math.min(size.bytes + size.slack, fileBytes - offset);
  const descriptor = openSync(file, 'r');
  try {
    const length = readSync(descriptor, scanner.bytes, 0, wanted, offset);
    const isLast = length < wanted || offset + length === fileBytes;
    const limit = Math.min(until - offset, length);
    return scanner.scan({ offset, place, limit, length, isLast, runFile });
  } finally {
    closeSync(descriptor);
  }
}

let ownScanner: BlockScanner | undefined;

export default function scanInWorker(task: RangeTask): BlockResult {
  return scanRange((ownScanner ??= new BlockScanner(task.size)), task);
}
