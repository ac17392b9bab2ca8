import { z } from 'zod';
import { errorMessage, UserError } from '../../../io/errors.js';
import { formatBytes } from '../../../io/sizes.js';
import { parseExactJson } from '../json/exact.js';
import { asCount } from '../numbers.js';
import type { Source } from '../reader.js';

export const MAGIC = 'PCCX';
export const PREFIX_BYTES = 16;
const MAX_HEADER_BYTES = 16 << 20;

const u32 = z
  .int()
  .min(0)
  .max(2 ** 32 - 1);
const u64 = z
  .unknown()
  .transform(asCount)
  .pipe(z.union([z.number(), z.bigint()], 'expected a whole number'));
const checksum = z.union([z.string().regex(/^0x[0-9a-f]{1,16}$/i), u64]);

const Header = z.looseObject({
  pccx_lab_version: z.string(),
  arch: z.looseObject({ mac_dims: z.tuple([u32, u32]), isa_version: z.string() }).optional(),
  trace: z
    .looseObject({ cycles: u64, cores: u32, clock_mhz: z.number().min(0).default(1000) })
    .optional(),
  payload: z
    .looseObject({ encoding: z.string(), byte_length: u64, checksum_fnv64: checksum.nullish() })
    .optional(),
});

export interface Container {
  version: string;
  header: z.infer<typeof Header>;
  /** Offsets in the unpacked file. */
  payloadStart: number;
  payloadEnd: number;
}

export function damaged(source: Source, offset: number, problem: string): UserError {
  return new UserError(
    `${source.path}: at byte ${offset}: ${problem}. The file is damaged; copy or write it again.`,
  );
}

/** The bytes from `start` up to `end`, in pieces. `what` names them if the file ends first. */
export async function* byteRange(
  source: Source,
  start: number,
  end: number,
  what: string,
): AsyncGenerator<Buffer> {
  let offset = 0;
  for await (const chunk of source.chunks({ isBorrowed: true })) {
    const piece = chunk.subarray(Math.max(0, start - offset), end - offset);
    offset += chunk.length;
    if (piece.length > 0) yield piece;
    if (offset >= end) return;
  }
  throw damaged(source, offset, `the file ends, but its ${what} should run to byte ${end}`);
}

export async function readBytes(
  source: Source,
  start: number,
  end: number,
  what: string,
): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for await (const piece of byteRange(source, start, end, what)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}

function parseHeader(source: Source, bytes: Buffer): Container['header'] {
  let json: unknown;
  try {
    json = parseExactJson(bytes.toString());
  } catch (error) {
    throw damaged(source, PREFIX_BYTES, `the header is not JSON (${errorMessage(error)})`);
  }
  const { data, error } = Header.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  throw damaged(source, PREFIX_BYTES, `header key "${issue?.path.join('.')}": ${issue?.message}`);
}

export async function readContainer(source: Source): Promise<Container> {
  const prefix = await readBytes(source, 0, PREFIX_BYTES, 'fixed prefix');
  const version = `${prefix[4]}.${prefix[5]}`;
  if (prefix[4] !== 1) {
    throw new UserError(
      `${source.path}: at byte 4: this is .pccx version ${version}, and pccx reads 1.x. Upgrade pccx, or write the trace as 1.1.`,
    );
  }
  const headerBytes = prefix.readBigUInt64LE(8);
  if (headerBytes > MAX_HEADER_BYTES) {
    throw damaged(
      source,
      8,
      `the header length of ${headerBytes} bytes is above the limit of ${formatBytes(MAX_HEADER_BYTES)}`,
    );
  }
  const payloadStart = PREFIX_BYTES + Number(headerBytes);
  const header = parseHeader(source, await readBytes(source, PREFIX_BYTES, payloadStart, 'header'));
  return {
    version,
    header,
    payloadStart,
    payloadEnd: payloadStart + Number(header.payload?.byte_length ?? 0),
  };
}
