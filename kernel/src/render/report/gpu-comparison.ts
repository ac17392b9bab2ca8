import type { Chart, Comparison, DataRow } from '../../../../schemas/finding.js';
import { chart } from '../../analysis/charts.js';
import { compareText, formatCount } from '../../io/words.js';

const MAX_CELLS = 512;
const MAX_BARS = 16;

function titleOfFirst(title: string, shown: number, all: number): string {
  return all > shown ? `${title} (the first ${shown} of ${formatCount(all)})` : title;
}

/** Base and candidate side by side, for each `label`. */
function pairedBars(
  title: string,
  rows: readonly DataRow[],
  label: (row: DataRow) => string,
  unit: string,
): Chart[] {
  const pairs = rows.filter(({ base, candidate }) => base || candidate);
  const bars = pairs
    .slice(0, MAX_BARS)
    .flatMap((row) =>
      ['base', 'candidate'].map((run) => ({ label: label(row), run, value: row[run]! })),
    );
  if (bars.length === 0) return [];
  return [
    chart(titleOfFirst(title, MAX_BARS, pairs.length), bars, {
      height: { step: 11 },
      mark: { type: 'bar', tooltip: true },
      encoding: {
        y: { field: 'label', type: 'nominal', sort: null, title: null, axis: { labelLimit: 360 } },
        yOffset: { field: 'run' },
        x: { field: 'value', type: 'quantitative', title: unit },
        color: {
          field: 'run',
          type: 'nominal',
          title: null,
          scale: { range: ['#b0b0b0', '#4c78a8'] },
        },
      },
    }),
  ];
}

function heatMap(rows: readonly DataRow[], column: string): Chart[] {
  const changes = rows.filter(({ percent_change }) => percent_change !== null);
  const cells = changes.slice(0, MAX_CELLS);
  if (new Set(cells.map((row) => row[column])).size < 2) return [];
  const reach = Math.max(
    1,
    ...cells.map(({ percent_change }) => Math.abs(percent_change as number)),
  );
  const limit = Math.min(reach, 100);
  return [
    chart(titleOfFirst(`Change by ${column}`, MAX_CELLS, changes.length), cells, {
      height: { step: 22 },
      mark: { type: 'rect', tooltip: true },
      encoding: {
        x: { field: column, type: 'ordinal', axis: { labelAngle: column === 'rank' ? 0 : -45 } },
        y: { field: 'metric', type: 'nominal', title: null },
        color: {
          field: 'percent_change',
          aggregate: 'mean',
          type: 'quantitative',
          title: 'Percent better',
          scale: {
            domain: [-limit, 0, limit],
            range: ['#d1495b', '#ffffff', '#2e8b57'],
            interpolate: 'rgb',
            clamp: true,
          },
        },
      },
    }),
  ];
}

/** The charts of a comparison of GPU profiles; none for any other. */
export function gpuComparisonCharts({ tables, baseConfig }: Comparison): Chart[] {
  const times = tables['gpu_timeline.summary'] ?? [];
  if (baseConfig !== undefined) {
    return heatMap(
      times.map((row) => ({ ...row, metric: row.type! })),
      'config',
    );
  }
  const devices = tables['gpu_timeline.devices'] ?? [];
  const totals = devices
    .filter(({ metric }) => metric === 'total_ms')
    .sort((left, right) => Number(left.rank) - Number(right.rank));
  const sizes = (metric: string): DataRow[] =>
    (tables['collectives.sizes'] ?? []).filter((row) => row.metric === metric);
  const named = (...parts: DataRow[string][]): string => parts.filter(Boolean).join(' ');
  const size = ({
    config = null,
    operation = null,
    dtype = null,
    in_elements = null,
  }: DataRow): string => named(config, operation ?? 'unnamed', dtype, in_elements);
  const lane = ({ config = null, rank, ordinal }: DataRow): string =>
    named(config, `rank ${rank}`, ordinal ? `GPU #${ordinal}` : null);
  const byType = times.toSorted((left, right) =>
    compareText(String(left.type), String(right.type)),
  );
  return [
    ...pairedBars(
      'GPU time',
      byType,
      ({ config = null, type = null }) => named(config, type),
      'Milliseconds',
    ),
    ...(totals.length > 1 ? pairedBars('Total time by rank', totals, lane, 'Milliseconds') : []),
    ...heatMap(devices, 'rank'),
    ...pairedBars('Latency of collectives', sizes('latency_us'), size, 'Microseconds'),
    ...pairedBars('Bus bandwidth', sizes('busbw_gbps'), size, 'GB/s (10^9 bytes)'),
  ];
}
