import type { ReadOptions } from '../read-options.js';
import type { PartWriter } from '../store/part-writer.js';

/** The start of a file, with gzip or zstd undone. */
export interface Head {
  /** The file's name with its folders below the one given, such as `rank3/trace.json`. */
  readonly name: string;
  /** Up to 64 KiB. */
  readonly bytes: Buffer;
  /** The same bytes decoded, without a byte-order mark. */
  readonly text: string;
  /** The text of up to 64 KiB at the end, read when asked for. Empty for a packed file. */
  readonly tail: string;
}

/** One input file. */
export interface Source {
  /** As the user knows it. Messages begin with this. */
  readonly path: string;
  /** For a reader that seeks. Others use `chunks`. */
  readonly absolute: string;
  readonly head: Head;
  /** Of its text. Undefined while all that has been read is ASCII; reading on settles it. */
  encoding: string | undefined;
  /** The size on disk, and whether that is after gzip or zstd. */
  readonly bytes: number;
  readonly isPacked: boolean;
  /**
   * The content from its start, with gzip or zstd undone, in pieces of at most 1 MiB that may be
   * kept. Between pieces it reports progress, checks for cancellation and writes out full tables,
   * so do not leave a row half set there. Throws `CutShortError` where compressed data breaks off.
   * A piece that `isBorrowed` is written over later, which spares the garbage collector.
   */
  chunks(options?: { isBorrowed?: boolean }): AsyncIterable<Buffer>;
}

/** Turns one file into one part of a store. It may run in a worker thread. */
export interface TraceReader {
  /** The `format` of its parts. */
  readonly format: string;
  /** Names the format in a list of those that pccx reads. */
  readonly description: string;
  /** Raise it when the reader's output changes, so that cached stores are made again. */
  readonly revision: number;
  detect(head: Head): boolean;
  read(source: Source, part: PartWriter, options: ReadOptions): Promise<void>;
}
