import { pccxReader } from './pccx/reader.js';
import type { Head, TraceReader } from './reader.js';

/** The first to recognise a file reads it, so formats with a weak signature stand last. */
export const readers: readonly TraceReader[] = [pccxReader];

export function detectReader(head: Head): TraceReader | undefined {
  return readers.find((reader) => reader.detect(head));
}
