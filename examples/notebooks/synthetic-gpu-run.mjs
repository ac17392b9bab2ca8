// Writes a synthetic PyTorch profile of data-parallel training, one file a rank.
// No GPU was involved: every time below follows from the constants here.
// Usage: node synthetic-gpu-run.mjs FOLDER [SLOW_RANK]
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const [folder = '_build/gpu-run', slowRank = '-1'] = process.argv.slice(2);
const RANKS = 4;
const STEPS = 6;
const LAYERS = 8;
const TOKENS = 4096;
const HIDDEN = 4096;
const FLOPS_PER_US = 220e6;
const SLOWDOWN = 1.4;
const LOAD_US = 1500;
const COPY_US = 400;
const ALL_REDUCE_US = 900;
const LAUNCH_US = 30;
const STREAMS = { compute: 7, communication: 20 };

/** One process and its GPU. Times are in microseconds. */
class Rank {
  events = [];
  hostTime = 0;
  freeAt = { compute: 0, communication: 0 };

  constructor(number) {
    this.number = number;
    this.slowdown = number === Number(slowRank) ? SLOWDOWN : 1;
  }

  onHost(cat, name, ts, dur, args = {}) {
    this.events.push({ ph: 'X', cat, name, pid: 1000 + this.number, tid: 1, ts, dur, args });
  }

  /** An op launches work, which starts once its stream is free and `after` has passed. */
  launch({ op, opArgs, name, stream = 'compute', cat = 'kernel', args, dur, after = 0 }) {
    const correlation = this.events.length;
    const call = cat === 'kernel' ? 'cudaLaunchKernel' : 'cudaMemcpyAsync';
    this.onHost('cpu_op', op, this.hostTime, LAUNCH_US - 2, opArgs);
    this.onHost('cuda_runtime', call, this.hostTime + 10, 8, { correlation });
    this.hostTime += LAUNCH_US;
    const ts = Math.max(this.hostTime, this.freeAt[stream], after);
    const place = { device: this.number, stream: STREAMS[stream], correlation };
    const event = { ph: 'X', cat, name, pid: place.device, tid: place.stream, ts, dur };
    this.events.push({ ...event, args: { ...place, ...args } });
    this.freeAt[stream] = ts + dur;
    return this.events.at(-1);
  }

  gemm(m, n, k) {
    const opArgs = {
      'Input Dims': [
        [m, k],
        [k, n],
      ],
      'Input type': ['c10::BFloat16', 'c10::BFloat16'],
    };
    const dur = Math.round(((2 * m * n * k) / FLOPS_PER_US) * this.slowdown);
    this.launch({ op: 'aten::mm', opArgs, name: `synthetic_gemm_bf16_${m}x${n}x${k}`, dur });
  }

  elementwise(op, dur, after) {
    this.launch({ op: `aten::${op}`, name: `synthetic_elementwise_${op}`, dur, after });
  }
}

/** Each rank joins when its gradients are ready, and all finish together. */
function allReduce(ranks) {
  const elements = 2 * HIDDEN * HIDDEN;
  const args = {
    'Collective name': 'allreduce',
    dtype: 'BFloat16',
    'In msg nelems': elements,
    'Out msg nelems': elements,
    'Group size': RANKS,
  };
  const work = { op: 'nccl:all_reduce', name: 'ncclDevKernel_AllReduce_synthetic', args, dur: 0 };
  const kernels = ranks.map((rank) =>
    rank.launch({ ...work, stream: 'communication', after: rank.freeAt.compute }),
  );
  const end = Math.max(...kernels.map(({ ts }) => ts)) + ALL_REDUCE_US;
  for (const kernel of kernels) kernel.dur = end - kernel.ts;
  for (const rank of ranks) rank.freeAt.communication = end;
}

function trainStep(ranks, step) {
  const start = ranks[0].hostTime;
  for (const rank of ranks) {
    rank.onHost('user_annotation', 'load_batch', start + 1, LOAD_US - 2);
    rank.hostTime += LOAD_US;
    const copy = { op: 'aten::copy_', cat: 'gpu_memcpy', name: 'Memcpy HtoD (Pinned -> Device)' };
    rank.launch({ ...copy, dur: COPY_US });
    for (let layer = 0; layer < LAYERS; layer++) {
      rank.gemm(TOKENS, 2 * HIDDEN, HIDDEN);
      rank.elementwise('gelu', 90);
    }
  }
  for (let layer = 0; layer < LAYERS; layer++) {
    for (const rank of ranks) {
      rank.gemm(TOKENS, HIDDEN, 2 * HIDDEN);
      rank.gemm(HIDDEN, 2 * HIDDEN, TOKENS);
    }
    allReduce(ranks);
  }
  for (const rank of ranks) {
    rank.elementwise('add_', 700, rank.freeAt.communication);
    const wait = rank.freeAt.compute - rank.hostTime;
    rank.onHost('cuda_runtime', 'cudaDeviceSynchronize', rank.hostTime, wait);
    rank.hostTime += wait;
    rank.onHost('user_annotation', `ProfilerStep#${step}`, start, rank.hostTime - start);
  }
}

const ranks = Array.from({ length: RANKS }, (_, number) => new Rank(number));
for (let step = 0; step < STEPS; step++) trainStep(ranks, step);
mkdirSync(folder, { recursive: true });
for (const { number, events } of ranks) {
  const profile = {
    distributedInfo: { backend: 'nccl', rank: number, world_size: RANKS },
    deviceProperties: ranks.map((_, id) => ({ id, name: 'Synthetic A100' })),
    traceEvents: events,
  };
  writeFileSync(path.join(folder, `rank${number}.json`), JSON.stringify(profile));
}
