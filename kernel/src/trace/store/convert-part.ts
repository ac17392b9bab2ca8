import { mkdir } from 'node:fs/promises';
import { type PartManifest, STORE_VERSION } from '../../../../schemas/store.js';
import type { Context } from '../../io/context.js';
import { openDatabase } from '../database/duckdb.js';
import { readers } from '../readers/registry.js';
import { openSource } from '../readers/source.js';
import { type Allowance, PartWriter } from './part-writer.js';
import type { PlannedPart } from './plan.js';

/** Enough to compress as fast as a reader reads, and the same on any machine. */
const THREADS = 2;
const MEMORY_MIB = 320;
/** After this much input, what has been written so far foretells the whole. */
const FORECAST_AFTER_BYTES = 256 << 20;

export interface PartTask {
  planned: PlannedPart;
  /** The part's tables go into sub-folders of this one, and so does any spill. */
  folder: string;
  allowance?: Allowance;
  fileRows?: number;
}

/** Converts one file. Progress counts the file's bytes. */
export async function convertPart(task: PartTask, context: Context): Promise<PartManifest> {
  const { planned, folder, allowance, fileRows } = task;
  const { id, part, file, format, bytes, options } = planned;
  await mkdir(folder, { recursive: true });
  const database = await openDatabase(context, {
    spillIn: folder,
    threads: THREADS,
    memoryMib: MEMORY_MIB,
  });
  try {
    const writer = new PartWriter(
      { database, part, folder, fileRows },
      file.name,
      context,
      allowance,
    );
    const source = await openSource(file, async (position) => {
      context.progress({ label: `Converting ${file.path}`, done: position, total: bytes });
      await writer.drain();
      if (position < FORECAST_AFTER_BYTES) return;
      writer.checkAllowance(writer.bytesWritten * (bytes / position - 1));
    });
    await readers.find((reader) => reader.format === format)!.read(source, writer, options);
    return {
      version: STORE_VERSION,
      id,
      part,
      source: file.name,
      format,
      ...(await writer.finish()),
    };
  } finally {
    await database.close();
  }
}
