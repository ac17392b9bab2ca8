import { expect } from '@jest/globals';
import { analyzeTrace } from '../../src/analysis/analyze.js';
import { createContext } from '../../src/io/context.js';
import { withTrace } from '../../src/trace/open.js';
import { scratchFolder } from '../support/index.js';

export const RANKS = 4;
/** A name that a shell would take apart. */
export const INPUT = "it's $(a) run";

/** A synthetic profile in which each rank computes for longer than the one before. */
function profile(rank: number) {
  const work = (name: string, correlation: number, ts: number, dur: number) => [
    {
      ph: 'X',
      cat: 'cuda_runtime',
      name: 'cudaLaunchKernel',
      pid: 9,
      tid: 9,
      ts: correlation,
      dur: 1,
      args: { correlation },
    },
    {
      ph: 'X',
      cat: 'kernel',
      name,
      pid: 0,
      tid: 7,
      ts,
      dur,
      args: { device: 0, stream: 7, correlation },
    },
  ];
  const computing = 100 + 50 * rank;
  return JSON.stringify({
    distributedInfo: { rank, world_size: RANKS },
    traceEvents: [
      { ph: 'X', cat: 'user_annotation', name: 'ProfilerStep#1', pid: 9, tid: 9, ts: 0, dur: 500 },
      ...work('gemm', 1, 10, computing),
      ...work('ncclDevKernel_AllReduce', 2, 10 + computing, 400 - computing),
    ],
  });
}

export function ranksFolder() {
  const files = Array.from(
    { length: RANKS },
    (_, rank) => [`${INPUT}/rank${rank}.json`, profile(rank)] as const,
  );
  return scratchFolder(Object.fromEntries(files));
}

export async function findingsOf(cwd: string, input: string) {
  const only = ['gpu_timeline', 'collectives', 'gpu_steps'];
  const { findings } = await withTrace([input], {}, createContext({ cwd }), (trace) =>
    analyzeTrace(trace, { only }),
  );
  expect(findings.map(({ available }) => available)).toEqual([true, true, true]);
  return findings;
}
