import { readFile } from 'node:fs/promises';
import chardet from 'chardet';
import iconv from 'iconv-lite';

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
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** `legacyEncoding` is what the user says that files which are not Unicode are in. */
export function decodeText(bytes: Buffer, legacyEncoding?: string): DecodedText {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, index) => bytes[index] === byte)) {
      return {
        text: iconv.decode(bytes, encoding),
        encoding,
        hasByteOrderMark: true,
        assumed: false,
      };
    }
  }
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return { text, encoding: 'utf-8', hasByteOrderMark: false, assumed: false };
  } catch {
    const encoding = legacyEncoding ?? chardet.detect(bytes) ?? 'latin1';
    return {
      text: iconv.decode(bytes, encoding),
      encoding,
      hasByteOrderMark: false,
      assumed: !legacyEncoding,
    };
  }
}

export async function readText(file: string, legacyEncoding?: string): Promise<DecodedText> {
  return decodeText(await readFile(file), legacyEncoding);
}
