import type { Analyzer } from '../analyzer.js';
import { collectives } from './collectives.js';
import { gemm } from './gemm.js';
import { gpuIdle } from './idle.js';
import { gpuKernels } from './kernels.js';
import { launchDelay } from './launch-delay.js';
import { gpuOps } from './ops.js';
import { shortKernels } from './short-kernels.js';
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
