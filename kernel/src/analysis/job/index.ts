import type { Analyzer } from '../analyzer.js';
import { collectiveBenchmark } from './benchmark.js';
import { jobFailure } from './failure.js';
import { hloCollectives } from './hlo.js';
import { jobStatus } from './status.js';
import { tgs } from './tgs.js';

export const jobAnalyzers: readonly Analyzer[] = [
  jobFailure,
  jobStatus,
  tgs,
  hloCollectives,
  collectiveBenchmark,
];
