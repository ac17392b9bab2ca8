import type { Analyzer } from '../analyzer.js';
import { collectives } from './collectives.js';
import { gemm } from './gemm.js';
import { gpuIdle, launchDelay } from './idle.js';
import { gpuKernels, shortKernels } from './kernels.js';
import { gpuOps } from './ops.js';
import { gpuSteps } from './steps.js';
import { stragglers } from './stragglers.js';
import { gpuTimeline } from './timeline.js';

/** Where the time goes comes first, then who is to blame, then the detail. */
export const gpuAnalyzers: readonly Analyzer[] = [
  gpuTimeline,
  collectives,
  stragglers,
  gpuIdle,
  gpuSteps,
  gpuOps,
  gpuKernels,
  gemm,
  shortKernels,
  launchDelay,
];
