import { expect, test } from '@jest/globals';
import type { Comparison } from '../../../../schemas/finding.js';
import { gpuComparisonCharts } from '../../../src/render/report/gpu-comparison.js';

test.each([
  [16, ['Total time by rank', 'Change by rank']],
  [600, ['Total time by rank (the first 16 of 600)', 'Change by rank (the first 512 of 600)']],
])('the charts of %i ranks say whether they leave any out', (ranks, titles) => {
  const devices = Array.from({ length: ranks }, (_, rank) => ({
    rank,
    metric: 'total_ms',
    base: 2,
    candidate: 1,
    percent_change: 50,
  }));
  const comparison = { tables: { 'gpu_timeline.devices': devices } } as unknown as Comparison;
  expect(gpuComparisonCharts(comparison).map(({ title }) => title)).toEqual(titles);
});
