import type { MessagePort } from 'node:worker_threads';
import type { PartManifest } from '../../../../schemas/store.js';
import { type Context, createContext } from '../../io/context.js';
import { asUserError } from '../../io/errors.js';
import { convertPart, type PartTask } from './convert-part.js';

export interface WorkerTask {
  task: PartTask;
  cwd: string;
  /** Carries reports out; any message in means "stop". */
  port: MessagePort;
}

export type WorkerReport = { done: number } | { note: Parameters<Context['note']> };

/** An error's class does not survive the way out of a worker, so an expected one is a result. */
export type WorkerResult = { manifest: PartManifest } | { refusal: string };

export default async function convertInWorker({
  task,
  cwd,
  port,
}: WorkerTask): Promise<WorkerResult> {
  const stop = new AbortController();
  port.on('message', () => stop.abort());
  const send = (report: WorkerReport): void => port.postMessage(report);
  const context = createContext({
    cwd,
    signal: stop.signal,
    progress: ({ done, total }) => total === task.planned.bytes && send({ done: done ?? 0 }),
    note: (...note) => send({ note }),
  });
  try {
    return { manifest: await convertPart(task, context) };
  } catch (error) {
    const expected = asUserError(error);
    if (!expected) throw error;
    return { refusal: expected.message };
  } finally {
    port.close();
  }
}
