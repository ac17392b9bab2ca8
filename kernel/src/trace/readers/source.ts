import { isAscii } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type FileReadResult, open, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { decodeText } from '../../io/text.js';
import { CHUNK_BYTES, CutShortError, decompress, packingOf } from './decompress.js';
import type { Head, Source } from './reader.js';

const HEAD_BYTES = 64 * 1024;

export interface SourceFile {
  absolute: string;
  /** Relative to the working folder. */
  path: string;
  /** As `Head.name`. */
  name: string;
}

async function firstBytes(file: SourceFile): Promise<Buffer> {
  const handle = await open(file.absolute);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(32)).finally(() => handle.close());
  return buffer.subarray(0, bytesRead);
}

async function* fileChunks(
  file: SourceFile,
  chunkBytes: number,
  onRead: (position: number) => void,
  lends: boolean = false,
): AsyncGenerator<Buffer> {
  const handle = await open(file.absolute);
  const lent = lends ? [Buffer.allocUnsafe(chunkBytes), Buffer.allocUnsafe(chunkBytes)] : [];
  async function* packed(): AsyncGenerator<Buffer> {
    const readAt = (position: number): Promise<FileReadResult<Buffer>> =>
      handle.read(lent.reverse()[0] ?? Buffer.allocUnsafe(chunkBytes), { position });
    for (let position = 0, next = readAt(0); ;) {
      const { buffer, bytesRead } = await next;
      if (bytesRead === 0) return;
      onRead((position += bytesRead));
      // The next piece is read while this one is used. A failure is thrown above, if it is wanted.
      (next = readAt(position)).catch(() => undefined);
      yield buffer.subarray(0, bytesRead);
    }
  }
  try {
    yield* decompress(await firstBytes(file), packed(), file.path);
  } finally {
    await handle.close();
  }
}

/**
 * Undefined for ASCII, which settles nothing. Unless `isWhole`, the bytes may end inside a
 * character, so they count only up to the end of a line or a field.
 */
export function encodingOf(bytes: Buffer, isWhole: boolean): string | undefined {
  const end = Math.max(...['\n', '\r', ','].map((mark) => bytes.lastIndexOf(mark)));
  const sample = isWhole ? bytes : bytes.subarray(0, end + 1);
  const { encoding } = decodeText(sample);
  return encoding === 'utf-8' && isAscii(sample) ? undefined : encoding;
}

function headEncoding(bytes: Buffer): string | undefined {
  return encodingOf(bytes, bytes.length < HEAD_BYTES);
}

function lastBytes(file: SourceFile): Buffer {
  const descriptor = openSync(file.absolute, 'r');
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    const position = Math.max(0, fstatSync(descriptor).size - HEAD_BYTES);
    return bytes.subarray(0, readSync(descriptor, bytes, { position }));
  } finally {
    closeSync(descriptor);
  }
}

export async function readHead(file: SourceFile): Promise<Head> {
  const pieces: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of fileChunks(file, HEAD_BYTES, () => undefined)) {
      pieces.push(chunk);
      if ((length += chunk.length) >= HEAD_BYTES) break;
    }
  } catch (error) {
    // What a break means is for the reader to say, if there is enough to tell which reader.
    if (!(error instanceof CutShortError) || length === 0) throw error;
  }
  const bytes = Buffer.concat(pieces).subarray(0, HEAD_BYTES);
  const isPacked = packingOf(await firstBytes(file)) !== undefined;
  const decode = (some: Buffer): string => iconv.decode(some, headEncoding(bytes) ?? 'utf-8');
  let text: string | undefined;
  let tail: string | undefined;
  return {
    name: file.name,
    bytes,
    get text(): string {
      return (text ??= decode(bytes));
    },
    get tail(): string {
      return (tail ??= isPacked ? '' : decode(lastBytes(file)));
    },
  };
}

/** `between` runs after each piece has been used, with the number of the file's bytes read. */
export async function openSource(
  file: SourceFile,
  between: (position: number) => Promise<void> | void,
): Promise<Source> {
  const isPacked = packingOf(await firstBytes(file)) !== undefined;
  const head = await readHead(file);
  return {
    path: file.path,
    absolute: file.absolute,
    head,
    encoding: headEncoding(head.bytes),
    bytes: (await stat(file.absolute)).size,
    isPacked,
    async *chunks({ isBorrowed = false } = {}): AsyncGenerator<Buffer> {
      let position = 0;
      const onRead = (read: number): void => void (position = read);
      for await (const chunk of fileChunks(file, CHUNK_BYTES, onRead, isBorrowed && !isPacked)) {
        for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
          yield chunk.subarray(at, at + CHUNK_BYTES);
          await between(position);
        }
      }
    },
  };
}
