import type { Comparison } from '../../../../schemas/finding.js';
import type { Block } from '../../../../schemas/view.js';
import { barChart } from '../../analysis/charts.js';
import { describeTrace, diagnosticsBlocks } from './findings.js';
import { gpuComparisonCharts } from './gpu-comparison.js';
import { namedTableBlocks, tableBlock } from './tables.js';

const VERDICT_COLOURS = {
  domain: ['Better', 'Similar', 'Worse'],
  range: ['#2e8b57', '#999999', '#d1495b'],
};

function changeChart({ metrics }: Comparison): Block[] {
  const rows = metrics
    .filter(({ percent_change }) => percent_change !== null)
    .map(({ config, ...row }) => ({ ...row, metric: `${config ?? ''} ${row.metric}`.trim() }));
  if (rows.every(({ percent_change }) => percent_change === 0)) return [];
  const chart = barChart(
    'Change from base to candidate',
    rows,
    { field: 'metric', title: null, axis: { labelLimit: 360 } },
    { field: 'percent_change', title: 'Percent; positive is better' },
    { field: 'verdict', title: null, scale: VERDICT_COLOURS },
  );
  return [{ type: 'chart', ...chart }];
}

export function comparisonBlocks(comparison: Comparison, maxRows?: number): Block[] {
  const { base, baseConfig, candidate, summary, metrics, diagnostics } = comparison;
  const columns = [
    ...(baseConfig === undefined ? [] : ['config']),
    'analyzer',
    'metric',
    'base',
    'candidate',
    'percent_change',
    'verdict',
    'regressed',
  ];
  return [
    { type: 'heading', level: 2, text: 'Comparison' },
    { type: 'text', text: summary },
    {
      type: 'text',
      text:
        baseConfig === undefined
          ? `Base: ${describeTrace(base)}. Candidate: ${describeTrace(candidate)}.`
          : `Each configuration against ${baseConfig}, in ${describeTrace(base)}.`,
    },
    ...diagnosticsBlocks(diagnostics),
    ...changeChart(comparison),
    ...gpuComparisonCharts(comparison).map((chart): Block => ({ type: 'chart', ...chart })),
    ...(metrics.length > 0 ? [tableBlock(metrics, { columns })] : []),
    ...namedTableBlocks(comparison, maxRows),
  ];
}
