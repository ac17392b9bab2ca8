import type { Analyzer } from '../analyzer.js';
import { aiTrend } from './ai-trend.js';
import { bottleneck } from './bottleneck.js';
import { dmaBurstEfficiency } from './dma-burst-efficiency.js';
import { dmaUtil } from './dma-util.js';
import { dualHpPortBalance } from './dual-hp-port-balance.js';
import { flashAttentionTile } from './flash-attention-tile.js';
import { kvCachePressure } from './kv-cache-pressure.js';
import { latencyDistribution } from './latency-distribution.js';
import { matryoshkaFootprint } from './matryoshka-footprint.js';
import { moeSparsity } from './moe-sparsity.js';
import { perCoreThroughput } from './per-core-throughput.js';
import { phaseClassifier } from './phase-classifier.js';
import { powerEstimate } from './power-estimate.js';
import { roofline } from './roofline.js';
import { rooflineHier } from './roofline-hier.js';
import { stallHistogram } from './stall-histogram.js';

export const npuAnalyzers: readonly Analyzer[] = [
  roofline,
  rooflineHier,
  bottleneck,
  dmaUtil,
  stallHistogram,
  perCoreThroughput,
  latencyDistribution,
  powerEstimate,
  kvCachePressure,
  phaseClassifier,
  aiTrend,
  dmaBurstEfficiency,
  matryoshkaFootprint,
  moeSparsity,
  flashAttentionTile,
  dualHpPortBalance,
];
