import type { NpuEventName } from '../../../schemas/trace-tables.js';
import { UsageError } from '../io/errors.js';
import { sum, sumOf } from '../io/totals.js';
import { apiNameArgs, NPU_CATEGORIES, npuTypeId } from './npu-events.js';
import type { Lane, Span, SpanStream } from './writers/spans.js';

export interface GeneratorOptions {
  tiles: number;
  cores: number;
  /** The tile multiplies m x k by k x n. */
  m: number;
  n: number;
  k: number;
  elementBytes: number;
}

const API_CALLS = {
  uca_init: 820,
  uca_alloc_buffer: 2520,
  uca_load_weights: 284_000,
  uca_submit_cmd: 360,
  uca_poll_completion: 60,
  uca_fetch_result: 184_000,
  uca_reset: 1740,
  uca_get_perf_counters: 1040,
};
const STAGGER_CYCLES = 3;
const STALL_CYCLES = 20;
const BARRIER_CYCLES = 8;
const MAX_CORES = 4096;
const BATCH_EVENTS = 2048;

/** On the reference model's bus, with every core competing for it. */
function transferCycles(bytes: number, cores: number): number {
  const alone = Math.ceil(bytes / 16) + 15 * Math.ceil(bytes / 256);
  const load = Math.min(0.999, (cores - 1) / 32);
  return alone + Math.ceil((alone * load) / (2 * (1 - load)));
}

function stagesOf({ cores, m, n, k, elementBytes }: GeneratorOptions): [NpuEventName, number][] {
  const inBytes = (m * k + k * n) * elementBytes;
  const outBytes = m * n * elementBytes;
  return [
    ['DMA_READ', transferCycles(inBytes, cores)],
    ['MAC_COMPUTE', Math.ceil(Math.max((m * n * k) / 1024, inBytes / 128, outBytes / 64)) + 10],
    ['DMA_WRITE', transferCycles(outBytes, cores)],
    ['SYSTOLIC_STALL', STALL_CYCLES],
  ];
}

function checkOptions({ tiles, cores, m, n, k, elementBytes }: GeneratorOptions): void {
  if (tiles < 0) throw new UsageError('--tiles cannot be negative.');
  if (cores < 1 || cores > MAX_CORES)
    throw new UsageError(`--cores must be from 1 to ${MAX_CORES}.`);
  if (Math.min(m, n, k, elementBytes) < 1)
    throw new UsageError('The sides of a tile and --element-bytes must be 1 or more.');
}

/** pccx-lab's synthetic trace, in its order: a few API calls, then tiles of a GEMM on every core. */
export function generateSpans(options: GeneratorOptions): SpanStream {
  checkOptions(options);
  const { tiles, cores } = options;
  const stages = stagesOf(options);
  const tileCycles =
    STAGGER_CYCLES * cores + BARRIER_CYCLES + sumOf(stages, ([, cycles]) => cycles);
  const apiCycles = sum(Object.values(API_CALLS));
  const length = apiCycles + tiles * tileCycles;
  if (!Number.isSafeInteger(length))
    throw new UsageError('The run would pass 2^53 cycles. Give fewer or smaller tiles.');
  const tracks = Array.from({ length: cores }, (_, core) => `core ${core}`);
  const span = (
    core: number,
    name: string,
    start: number,
    duration: number,
    args: string | null = null,
  ): Span => {
    return {
      part: 0,
      track: tracks[core]!,
      core,
      category: NPU_CATEGORIES[npuTypeId(name)]!,
      name,
      start,
      duration,
      args,
    };
  };

  function* batches(): Generator<Span[]> {
    let batch: Span[] = [];
    let begin = 0;
    for (const [name, cycles] of Object.entries(API_CALLS)) {
      batch.push(span(0, 'API_CALL', begin, cycles, apiNameArgs(name)));
      begin += cycles;
    }
    for (; begin < length; begin += tileCycles) {
      for (let core = 0; core < cores; core++) {
        let start = begin + STAGGER_CYCLES * core;
        for (const [name, cycles] of stages) {
          batch.push(span(core, name, start, cycles));
          start += cycles;
        }
      }
      for (let core = 0; core < cores; core++) {
        batch.push(span(core, 'BARRIER_SYNC', begin + tileCycles - BARRIER_CYCLES, BARRIER_CYCLES));
      }
      if (batch.length < BATCH_EVENTS) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }

  const names = [...stages.map(([name]) => name), 'BARRIER_SYNC'];
  const lanes: Lane[] = [
    span(0, 'API_CALL', 0, 0),
    ...tracks.flatMap((_, core) => names.map((name) => span(core, name, 0, 0))),
  ];
  return {
    events: Object.keys(API_CALLS).length + tiles * cores * names.length,
    length,
    unit: 'cycle',
    npu: { cores, clockMhz: 1000, macRows: 32, macCols: 32, hasRealTiming: true },
    producer: 'pccx trace generate (synthetic)',
    partNames: ['synthetic'],
    lanes: () => Promise.resolve(lanes),
    batches,
  };
}
