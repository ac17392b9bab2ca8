import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { UsageError, UserError } from './errors.js';
import { guessLegacyEncoding } from './legacy-encoding.js';

export interface DecodedText {
  /** Without a byte-order mark; line ends are as in the file. */
  text: string;
  encoding: string;
  hasByteOrderMark: boolean;
  /** The bytes do not settle the encoding, so the user should be told which was taken. */
  assumed: boolean;
}

const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** In UTF-16, every ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  let even = 0;
  let odd = 0;
  for (let index = 0; index + 1 < sample.length; index += 2) {
    even += Number(sample[index] === 0);
    odd += Number(sample[index + 1] === 0);
  }
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 4)
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Gives the name back, after making sure that it is an encoding's. */
export function checkEncoding(name: string | undefined): string | undefined {
  if (name === undefined || iconv.encodingExists(name)) return name;
  throw new UsageError(
    `"${String(name)}" is not an encoding that pccx knows. Use a name such as cp949, gbk, shift_jis or windows-1252.`,
  );
}

/** `legacyEncoding` is what the user says that files which are not Unicode are in. */
export function decodeText(bytes: Buffer, legacyEncoding?: string): DecodedText {
  const [marked] =
    BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte)) ?? [];
  const unicode = marked ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = unicode ?? checkEncoding(legacyEncoding) ?? guessLegacyEncoding(bytes).encoding;
  return {
    text: unicode === 'utf-8' && !marked ? bytes.toString() : iconv.decode(bytes, encoding),
    encoding,
    hasByteOrderMark: marked !== undefined,
    assumed: !unicode && !legacyEncoding,
  };
}

export async function readText(file: string, legacyEncoding?: string): Promise<DecodedText> {
  return decodeText(await readFile(file), legacyEncoding);
}

/** The bytes for writing `text` back to `file` as it was saved. It refuses to lose a character. */
export function encodeText(
  text: string,
  { encoding, hasByteOrderMark }: Pick<DecodedText, 'encoding' | 'hasByteOrderMark'>,
  file: string,
): Buffer {
  const bytes = iconv.encode(text, encoding, { addBOM: hasByteOrderMark });
  if (iconv.decode(bytes, encoding) === text) return bytes;
  const lost = [...text].find(
    (character) => iconv.decode(iconv.encode(character, encoding), encoding) !== character,
  );
  throw new UserError(
    `${file}: its encoding, ${encoding}, cannot hold "${lost}". Save the file as UTF-8, and try again.`,
  );
}
