import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type FileReadResult, open, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { decodeText } from '../../io/text.js';
import { CHUNK_BYTES, CutShortError, decompress, packingOf } from './decompress.js';
import type { Head, Source } from './reader.js';

const HEAD_BYTES = 64 * 1024;
/** V8 maps new memory for each string much longer than this. */
const TEXT_BYTES = 60 * 1024;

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

/** Told from whole lines, since the head may end inside a character. */
function encodingOf(bytes: Buffer): string {
  const lineEnd = Math.max(
    bytes.lastIndexOf('\n'),
    bytes.lastIndexOf('\r'),
    bytes.lastIndexOf(','),
  );
  const isCut = bytes.length === HEAD_BYTES && lineEnd > 0;
  const { encoding } = decodeText(isCut ? bytes.subarray(0, lineEnd) : bytes);
  return iconv.encodingExists(encoding) ? encoding : 'latin1';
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
  let text: string | undefined;
  let tail: string | undefined;
  return {
    name: file.name,
    bytes,
    get text(): string {
      return (text ??= iconv.decode(bytes, encodingOf(bytes)));
    },
    get tail(): string {
      return (tail ??= isPacked ? '' : iconv.decode(lastBytes(file), encodingOf(bytes)));
    },
  };
}

/** `between` runs after each piece has been used, with the number of the file's bytes read. */
export async function openSource(
  file: SourceFile,
  between: (position: number) => Promise<void> | void,
): Promise<Source> {
  const isPacked = packingOf(await firstBytes(file)) !== undefined;
  return {
    path: file.path,
    absolute: file.absolute,
    head: await readHead(file),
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

/** The content as text, in the encoding that its head shows. */
export async function* textChunks(source: Source): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encodingOf(source.head.bytes));
  for await (const chunk of source.chunks({ isBorrowed: true })) {
    for (let at = 0; at < chunk.length; at += TEXT_BYTES)
      yield decoder.write(chunk.subarray(at, at + TEXT_BYTES));
  }
  yield decoder.end() ?? '';
}

/** The content for a reader of ASCII bytes: UTF-16, as PowerShell's `>` writes it, is recoded. */
export async function* narrowChunks(source: Source): AsyncGenerator<Buffer> {
  if (encodingOf(source.head.bytes).startsWith('utf-16')) {
    for await (const text of textChunks(source)) yield Buffer.from(text);
  } else yield* source.chunks();
}

/** The encoding in which a file is read, if it is not Unicode and so could only be guessed. */
export function guessedEncoding({ bytes }: Head): string | undefined {
  const encoding = encodingOf(bytes);
  return encoding.startsWith('utf-') ? undefined : encoding;
}

export const LINE_END = /\r\n|\n|\r/;

/** The content's lines, many at a time, joined by line feeds and with none at the end. */
export async function* lineBlocks(source: Source, linesRead: () => number): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of textChunks(source)) {
    // A long line is put together once, at its end.
    if (/[\n\r]/.test(chunk)) {
      // A carriage return at the end may be the first half of a pair.
      const joined = rest + chunk;
      const text = joined.includes('\r') ? joined.replace(/\r\n|\r(?!$)/g, '\n') : joined;
      const end = text.lastIndexOf('\n');
      rest = text.slice(end + 1);
      if (end >= 0) yield text.slice(0, end);
    } else rest += chunk;
    if (rest.length > LIMITS.lineBytes) {
      throw new UserError(
        `${source.path}:${linesRead() + 1}: this line is longer than the limit of ${limitText('lineBytes')}. Check that it is the right file.`,
      );
    }
  }
  if (rest !== '') yield rest.replace(/\r$/, '').replaceAll('\r', '\n');
}

/** The content's lines, many at a time, without their ends. */
export async function* lineBatches(source: Source): AsyncGenerator<string[]> {
  let lineCount = 0;
  for await (const block of lineBlocks(source, () => lineCount)) {
    const lines = block.split('\n');
    lineCount += lines.length;
    yield lines;
  }
}
