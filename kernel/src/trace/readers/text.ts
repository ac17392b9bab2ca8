/** A source's content as text, in pieces or in lines. */
import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';
import type { PartWriter } from '../store/part-writer.js';
import { CHUNK_BYTES } from './decompress.js';
import type { Source } from './reader.js';
import { encodingOf } from './source.js';

/** V8 maps new memory for each string much longer than this. */
const TEXT_BYTES = 60 * 1024;

/** The content, with no piece that is not ASCII before `source.encoding` is settled. */
async function* settledChunks(source: Source): AsyncGenerator<Buffer> {
  let waiting = Buffer.alloc(0);
  for await (const chunk of source.chunks({ isBorrowed: true })) {
    if (source.encoding || (waiting.length === 0 && isAscii(chunk))) yield chunk;
    else {
      waiting = Buffer.concat([waiting, chunk]);
      // What is not ASCII may lie in a last line that is not whole yet.
      source.encoding =
        encodingOf(waiting, false) ?? (waiting.length > 2 * CHUNK_BYTES ? 'utf-8' : undefined);
      if (source.encoding) yield waiting;
    }
  }
  if (source.encoding || waiting.length === 0) return;
  source.encoding = encodingOf(waiting, true);
  yield waiting;
}

async function* textChunks(source: Source): AsyncGenerator<string> {
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const chunk of settledChunks(source)) {
    if (source.encoding) decoder ??= iconv.getDecoder(source.encoding);
    for (let at = 0; at < chunk.length; at += TEXT_BYTES) {
      const piece = chunk.subarray(at, at + TEXT_BYTES);
      yield decoder ? decoder.write(piece) : piece.toString('latin1');
    }
  }
  yield decoder?.end() ?? '';
}

/** UTF-16, as PowerShell's `>` writes it, or UTF-32. */
export function isWide({ encoding = '' }: Source): boolean {
  return /^utf-(16|32)/.test(encoding);
}

/** The content for a reader of ASCII bytes: wide text is recoded as UTF-8. */
export async function* narrowChunks(source: Source): AsyncGenerator<Buffer> {
  if (!isWide(source)) yield* source.chunks();
  else for await (const text of textChunks(source)) yield Buffer.from(text);
}

/** A code page is a guess, so a reader whose text reaches the user says at its end which it took. */
export function warnOfGuessedEncoding({ encoding = 'utf-8' }: Source, part: PartWriter): void {
  if (encoding.startsWith('utf-')) return;
  const message = `The file is not Unicode, so it is read as ${encoding}. Save it as UTF-8 if names look wrong.`;
  part.report('warning', 'encoding-guessed', message);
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
