import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import type { Tinypool } from 'tinypool';
import type { PartManifest } from '../../../../schemas/store.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { builtModule } from '../../io/paths.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { convertPart, type PartTask } from './convert-part.js';
import type { WorkerReport, WorkerResult, WorkerTask } from './convert-worker.js';

/** Below this much input, starting workers costs more than it saves. */
const PARALLEL_FROM_BYTES = 16 << 20;
const MAX_WORKERS = 8;

function partBytes(part: PartManifest): number {
  const files = Object.values(part.tables).flatMap((table) => table.files);
  return sumOf(files, ({ bytes }) => bytes);
}

/** The worker is asked to stop, never killed: that would pull memory from under a running query. */
async function convertInPool(
  pool: Tinypool,
  task: PartTask,
  context: Context,
): Promise<PartManifest> {
  const { port1, port2 } = new MessageChannel();
  const stop = (): void => port1.postMessage('stop');
  context.signal.addEventListener('abort', stop);
  port1.on('message', (report: WorkerReport) => {
    if ('note' in report) context.note(...report.note);
    else context.progress({ label: '', done: report.done, total: task.planned.bytes });
  });
  try {
    const job: WorkerTask = { task, cwd: context.cwd, port: port2 };
    const result = (await pool.run(job, { transferList: [port2] as never })) as WorkerResult;
    if ('refusal' in result) throw new UserError(result.refusal);
    return result.manifest;
  } finally {
    context.signal.removeEventListener('abort', stop);
    port1.close();
  }
}

/** Converts files side by side where that pays. The first failure stops the others. */
export async function convertParts(
  tasks: readonly PartTask[],
  context: Context,
): Promise<PartManifest[]> {
  if (tasks.length === 1) return [await convertPart(tasks[0]!, context)];
  const total = sumOf(tasks, ({ planned }) => planned.bytes);
  const lanes = Math.min(tasks.length, availableParallelism(), MAX_WORKERS);
  const pool =
    lanes > 1 && total >= PARALLEL_FROM_BYTES
      ? new (await import('tinypool')).Tinypool({
          filename: pathToFileURL(builtModule('trace/store/convert-worker.js')).href,
          minThreads: lanes,
          maxThreads: lanes,
        })
      : undefined;
  const failure = new AbortController();
  const signal = AbortSignal.any([context.signal, failure.signal]);
  const label = `Converting ${count(tasks.length, 'file')}`;
  const manifests: PartManifest[] = [];
  const waiting = tasks.entries();
  let read = 0;
  let written = 0;

  const work = async (): Promise<void> => {
    for (const [index, task] of waiting) {
      signal.throwIfAborted();
      let ownRead = 0;
      const progress: Context['progress'] = (update) => {
        if (update.total !== task.planned.bytes) return;
        read += (update.done ?? 0) - ownRead;
        ownRead = update.done ?? 0;
        context.progress({ label, done: read, total });
      };
      const own = { ...context, signal, progress };
      const manifest = await (pool ? convertInPool(pool, task, own) : convertPart(task, own));
      manifests[index] = manifest;
      written += partBytes(manifest);
      if (task.allowance && written > task.allowance.bytes)
        throw new UserError(task.allowance.refusal);
    }
  };
  await Promise.all(
    Array.from({ length: lanes }, () => work().catch((error) => failure.abort(error))),
  );
  await pool?.destroy();
  signal.throwIfAborted();
  return manifests;
}
