/** Bounds on what pccx reads and writes, which keep time and memory in check. See docs/limits.md. */
import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from './errors.js';
import { formatBytes } from './sizes.js';
import { formatCount } from './words.js';

export const LIMITS = {
  tomlBytes: 4 * 2 ** 20,
  tomlDepth: 64,
  /** The parser takes over 1 KB of memory for each. */
  tomlItems: 250_000,
  vivadoReportBytes: 64 * 2 ** 20,
  lineBytes: 16 * 2 ** 20,
  /** As the zstd program's own default. */
  zstdWindowBytes: 128 * 2 ** 20,
  logRecordBytes: 2 ** 20,
  xsimCycles: 100_000_000,
  jsonDepth: 64,
  rocprofRecordBytes: 16 * 2 ** 20,
  xplaneFieldBytes: 256 * 2 ** 20,
  vcdVariables: 2_000_000,
  vcdScopeDepth: 1000,
  vcdKeywordWords: 100_000,
  vcdValueBytes: 16 * 2 ** 20,
  vcdJoinedBits: 1024,
  vcdExportSignals: 100_000,
  openBursts: 4096,
  /** A counter taken for a state register must not fill memory. */
  strayStates: 256,
  planGpus: 2 ** 24,
  planNodes: 2048,
  planFailures: 16,
  planLayers: 1024,
  planProcesses: 2 ** 16,
  ringNodes: 256,
  ringBytes: 4 * 2 ** 20,
} as const;

/** A limit as messages give it, such as `16 MiB` or `1,000`. */
export function limitText(name: keyof typeof LIMITS): string {
  return name.endsWith('Bytes') ? formatBytes(LIMITS[name]) : formatCount(LIMITS[name]);
}

/** A file that is read whole. One past its limit is refused unread. */
export async function readWithin(
  limit: Extract<keyof typeof LIMITS, `${string}Bytes`>,
  file: string,
  cwd: string,
): Promise<Buffer> {
  const absolute = path.resolve(cwd, file);
  const found = await stat(absolute);
  if (found.isDirectory()) throw new UserError(`${file}: this is a folder. Give a file.`);
  if (found.size <= LIMITS[limit]) return readFile(absolute);
  throw new UserError(
    `${file}: larger than the limit of ${limitText(limit)}. Check that it is the right file.`,
  );
}
