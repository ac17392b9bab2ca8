/** Every log, dump and benchmark that these tests write is synthetic. */
import { utimesSync } from 'node:fs';
import path from 'node:path';
import { analyzeTrace } from '../../../src/analysis/analyze.js';
import { createContext } from '../../../src/io/context.js';
import { withTrace } from '../../../src/trace/open.js';
import type { Trace } from '../../../src/trace/trace.js';
import { scratchFolder } from '../../support/index.js';

export type Files = Record<string, string[] | string | Uint8Array>;

/** Unless `isFresh`, the files were last written long ago, and in another year than their lines state. */
export function onJob<T>(files: Files, work: (trace: Trace) => Promise<T>, isFresh = false) {
  const contents = Object.entries(files).map(
    ([name, lines]) => [name, Array.isArray(lines) ? `${lines.join('\n')}\n` : lines] as const,
  );
  const cwd = scratchFolder(Object.fromEntries(contents));
  const then = new Date('2020-06-01');
  if (!isFresh) for (const [name] of contents) utimesSync(path.join(cwd, name), then, then);
  return withTrace(['.'], {}, createContext({ cwd }), work);
}

export function findingOf(
  id: string,
  files: Files,
  { set = [] as string[], isFresh = false } = {},
) {
  return onJob(
    files,
    async (trace) => (await analyzeTrace(trace, { only: [id], set })).findings[0]!,
    isFresh,
  );
}

export const clock = (second: number) =>
  new Date(Date.UTC(2019, 2, 2, 8, 0, second)).toISOString().slice(0, 19).replace('T', ' ');

export const nvrx = (second: number, rank: number, level: string, message: string) =>
  `${clock(second)},000 [${level}] [gpu-${rank >> 1}] [workload:${rank}(${rank % 2}) infra:?(?)] loop.py:88 ${message}`;

export const stepLine = (step: number, seconds = 1, loss = '2.5') =>
  `completed step: ${step}, seconds: ${seconds}, TFLOP/s/device: ${100 / seconds}, Tokens/s/device: ${1000 / seconds}, total_weights: 8, loss: ${loss}`;

export const range = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, index) => from + index);
