import type { Chart, DataRow } from '../../../../schemas/finding.js';
import { groupBy } from '../../io/groups.js';
import { chart, chartData, lineChart } from '../charts.js';
import { meanOf, varies } from '../statistics.js';
import type { KnownDevice } from './devices.js';

const SPREAD = { field: 'time_diff_us', type: 'quantitative', title: 'Slowest minus fastest (µs)' };

/** The shapes as points and, for each precision among them, the roof of the device. */
export function rooflineChart(shapes: readonly DataRow[], known: readonly KnownDevice[]): Chart[] {
  const points = shapes
    .filter(({ flops_per_byte, tflops }) => flops_per_byte && tflops)
    .map(({ op, b, m, n, k, precision, flops_per_byte, tflops, total_us }) => ({
      shape: `${op} ${b}×${m}×${n}×${k}`,
      ...({ precision, flops_per_byte, tflops, total_us } as DataRow),
    })) as DataRow[];
  if (points.length === 0) return [];
  const intensities = points.map((point) => point.flops_per_byte as number);
  const roofs = known.flatMap(({ key, memory_gbps, tflops }) =>
    Object.entries(tflops)
      .filter(([precision]) => points.some((point) => point.precision === precision))
      .flatMap(([precision, peak]) => {
        const ridge = (1000 * peak) / memory_gbps;
        const corners = [
          Math.min(ridge, ...intensities) / 2,
          ridge,
          Math.max(ridge, ...intensities) * 2,
        ];
        return corners.map((intensity) => ({
          device: key,
          precision,
          flops_per_byte: intensity,
          tflops: Math.min(peak, (intensity * memory_gbps) / 1000),
        }));
      }),
  );
  const log = {
    type: 'quantitative',
    scale: { type: 'log', nice: false, padding: 12 },
    axis: { grid: false },
  };
  const title =
    known.length > 0
      ? `GEMMs under the roof of ${known.map(({ key }) => key).join(', ')}`
      : 'GEMMs';
  return [
    chart(title, points, {
      height: 260,
      encoding: {
        x: { field: 'flops_per_byte', title: 'FLOPs a byte', ...log },
        y: { field: 'tflops', title: 'TFLOP/s', ...log },
        color: { field: 'precision', type: 'nominal', title: null },
      },
      layer: [
        { data: chartData(roofs), mark: 'line', encoding: { detail: { field: 'device' } } },
        {
          mark: { type: 'circle', opacity: 0.7, tooltip: { content: 'data' } },
          encoding: {
            size: {
              field: 'total_us',
              type: 'quantitative',
              title: 'Time (µs)',
              scale: { rangeMin: 20 },
            },
          },
        },
      ],
    }),
  ];
}

function violins(rows: readonly DataRow[]): Chart {
  return chart('Distribution of GEMM spread by configuration', rows, {
    width: 70,
    transform: [{ density: SPREAD.field, groupby: ['config'], as: [SPREAD.field, 'density'] }],
    mark: { type: 'area', orient: 'horizontal' },
    encoding: {
      y: SPREAD,
      x: { field: 'density', type: 'quantitative', stack: 'center', impute: null, axis: null },
      column: {
        field: 'config',
        title: null,
        spacing: 4,
        header: { labelOrient: 'bottom', labelAngle: -45, labelAlign: 'right' },
      },
    },
  });
}

function threadsByChannels(rows: readonly DataRow[]): Chart {
  const cells = groupBy(rows, ({ threads, channel }) => `${threads} ${channel}`);
  const means = [...cells.values()].map((cell) => ({
    ...cell[0]!,
    time_diff_us: meanOf(cell, 'time_diff_us'),
  }));
  return lineChart(
    'Mean GEMM spread by channels and threads',
    means,
    { field: 'channel', title: 'Channels', scale: { zero: false } },
    SPREAD,
    { field: 'threads', title: 'Threads' },
  );
}

/** How the spread depends on each thing that varies among `spread`. */
export function spreadCharts(spread: readonly DataRow[]): Chart[] {
  const rows = spread.map(({ config, threads, channel, rank, time_diff_us }) => ({
    config,
    threads,
    channel,
    rank,
    time_diff_us,
  })) as DataRow[];
  const boxes = ['threads', 'channel', 'rank']
    .filter((key) => varies(rows, key))
    .map((key) =>
      chart(`GEMM spread by ${key}`, rows, {
        mark: { type: 'boxplot', median: { color: '#222222' } },
        encoding: { x: { field: key, type: 'ordinal', axis: { labelAngle: 0 } }, y: SPREAD },
      }),
    );
  return [
    ...boxes,
    ...(varies(rows, 'config') ? [violins(rows)] : []),
    ...(varies(rows, 'channel') ? [threadsByChannels(rows)] : []),
  ];
}
