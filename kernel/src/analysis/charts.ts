import type { Chart, DataRow } from '../../../schemas/finding.js';
import { shortName } from './phrases.js';

const WIDTH = 560;
const HEIGHT = 200;
export const BAR_STEP = 22;
const TOP_BARS = 12;
/** A line of more points than this is thinned. */
export const CHARTED_POINTS = 1000;

/** A column and its axis title, with any other Vega-Lite channel properties. */
export interface Channel {
  field: string;
  title: string | null;
  [property: string]: unknown;
}

export const PERCENT_AXIS = { axis: { format: '~%' } } as const;
export const CYCLE_AXIS = { axis: { format: '~s' } } as const;

/** Vega cannot scale a BigInt. */
export function chartData(rows: readonly DataRow[]): { values: DataRow[] } {
  const plain = (row: DataRow): DataRow =>
    Object.fromEntries(
      Object.entries(row).map(([key, value]) => [
        key,
        typeof value === 'bigint' ? Number(value) : value,
      ]),
    );
  return { values: rows.map(plain) };
}

/** Completes a Vega-Lite spec with the size and data that every finding's chart has. */
export function chart(
  title: string,
  rows: readonly DataRow[],
  spec: Record<string, unknown>,
): Chart {
  return {
    title,
    spec: {
      $schema: 'https://vega.github.io/schema/vega-lite/v5.json',
      title: { text: title, anchor: 'start' },
      width: WIDTH,
      height: HEIGHT,
      data: chartData(rows),
      ...spec,
    },
  };
}

/** Bars that lie, one a row, in the rows' order: for categories with long names. */
export function barChart(
  title: string,
  rows: readonly DataRow[],
  category: Channel,
  value: Channel,
  color?: Channel,
): Chart {
  return chart(title, rows, {
    height: { step: BAR_STEP },
    mark: { type: 'bar', tooltip: true },
    encoding: {
      y: { type: 'nominal', sort: null, ...category },
      x: { type: 'quantitative', ...value },
      ...(color && { color: { type: 'nominal', ...color } }),
    },
  });
}

/** Bars for the first rows of a table, labelled by `name` and told apart by their place. */
export function topChart(
  title: string,
  rows: readonly DataRow[],
  name: string,
  value: Channel,
  color?: Channel,
): Chart {
  const bars = rows.slice(0, TOP_BARS).map((row, index) => ({
    label: `${index + 1}. ${shortName(row[name])}`,
    [value.field]: row[value.field] ?? null,
    ...(color && { [color.field]: row[color.field] ?? null }),
  }));
  const labels = { field: 'label', title: null, axis: { labelLimit: 360 } };
  return barChart(title, bars, labels, value, color);
}

/** Bars that stand, in the rows' order: for cores, ranks and buckets. */
export function columnChart(
  title: string,
  rows: readonly DataRow[],
  category: Channel,
  value: Channel,
  color?: Channel,
): Chart {
  const categories = new Set(rows.map((row) => row[category.field])).size;
  return chart(title, rows, {
    width: Math.min(WIDTH, Math.max(160, categories * 80)),
    mark: { type: 'bar', tooltip: true },
    encoding: {
      x: { type: 'ordinal', sort: null, axis: { labelAngle: 0, labelOverlap: true }, ...category },
      y: { type: 'quantitative', ...value },
      ...(color && { color: { type: 'nominal', ...color } }),
    },
  });
}

/** Rows at even steps, and those that `keep` asks for. */
export function thinned<Row>(
  rows: readonly Row[],
  keep: (row: Row) => boolean = () => false,
): Row[] {
  const stride = Math.ceil(rows.length / CHARTED_POINTS);
  return rows.filter((row, index) => index % stride === 0 || keep(row));
}

export function lineChart(
  title: string,
  rows: readonly DataRow[],
  x: Channel,
  y: Channel,
  color?: Channel,
): Chart {
  return chart(title, rows, {
    mark: { type: 'line', point: true, tooltip: true },
    encoding: {
      x: { type: 'quantitative', ...x },
      y: { type: 'quantitative', ...y },
      ...(color && { color: { type: 'nominal', ...color } }),
    },
  });
}

/** Bars from `start_cycle` to `end_cycle`, in one lane for each value of `lane`. */
export function intervalChart(
  title: string,
  rows: readonly DataRow[],
  lane: string,
  length: number,
): Chart {
  return chart(title, rows, {
    height: { step: BAR_STEP },
    mark: { type: 'bar', tooltip: true },
    encoding: {
      y: { field: lane, type: 'nominal', title: null },
      x: {
        field: 'start_cycle',
        type: 'quantitative',
        title: 'Cycle',
        scale: { domain: [0, length], nice: false },
        ...CYCLE_AXIS,
      },
      x2: { field: 'end_cycle' },
      color: { field: lane, type: 'nominal', legend: null },
    },
  });
}
