import type { Analyzer } from '../analyzer.js';
import { executorchLatency } from './latency.js';
import { executorchOperators } from './operators.js';
import { executorchAdvice } from './recommendations.js';
import { sme2Kernels } from './sme2.js';

export const edgeAnalyzers: readonly Analyzer[] = [
  executorchLatency,
  executorchOperators,
  executorchAdvice,
  sme2Kernels,
];
