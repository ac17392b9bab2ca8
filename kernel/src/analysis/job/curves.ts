/** A benchmark's time as a function of message size. */
import { groupBy } from '../../io/groups.js';
import { sumOf } from '../../io/totals.js';
import type { Trace } from '../../trace/trace.js';
import { median } from '../statistics.js';

/** Within this ratio, neither of two back ends counts as ahead. */
const TIE = 1.02;

export interface Point {
  bytes: number;
  time_us: number;
}

export interface Curve {
  name: string;
  operation: string | null;
  ranks: number | null;
  /** By size, each size once, without size 0. */
  points: Point[];
  rows: SizeRow[];
}

export type SizeRow = Point &
  Record<'part' | 'run' | 'algbw_gbps', number> &
  Record<'ranks' | 'busbw_gbps' | 'wrong', number | null> &
  Record<'operation' | 'dtype', string | null> & { backend: string };

export interface Fit {
  latency_us: number;
  /** Null where time does not grow with size. */
  bandwidth_gbps: number | null;
  /** The largest relative error at any size. */
  worst_error: number;
}

/** Only all-reduce has a bus bandwidth above its algorithm bandwidth. */
function operationOf(rows: readonly SizeRow[]): string | null {
  const { operation, busbw_gbps, algbw_gbps } = rows.at(-1)!;
  return operation ?? ((busbw_gbps ?? 0) > 1.2 * algbw_gbps ? 'all_reduce' : null);
}

export async function curvesOf(trace: Trace): Promise<Curve[]> {
  const all = await trace.database.rows<SizeRow>(
    'FROM benchmark_sizes ORDER BY part, run, dtype, bytes, time_us',
  );
  const runs = [...groupBy(all, ({ part, run, dtype }) => `${part} ${run} ${dtype}`).values()];
  const nameOf = ([row]: SizeRow[]): string => `${row!.backend} ${trace.parts[row!.part]!.source}`;
  const namesakes = groupBy(runs, nameOf);
  return runs.map((rows) => {
    const peers = namesakes.get(nameOf(rows))!;
    const sizes = groupBy(
      rows.filter(({ bytes }) => bytes > 0),
      ({ bytes }) => bytes,
    );
    return {
      name: `${nameOf(rows)}${peers.length > 1 ? ` #${peers.indexOf(rows) + 1}` : ''}`,
      operation: operationOf(rows),
      ranks: rows[0]!.ranks,
      points: [...sizes].map(([bytes, same]) => ({
        bytes,
        time_us: median(same.map(({ time_us }) => time_us))!,
      })),
      rows,
    };
  });
}

/** time = latency + bytes / bandwidth. Errors are relative, or the largest size would decide alone. */
export function fit(points: readonly Point[]): Fit | undefined {
  if (points.length < 2) return undefined;
  const average = (value: (point: Point) => number): number =>
    sumOf(points, (point) => value(point) / point.time_us ** 2) /
    sumOf(points, ({ time_us }) => 1 / time_us ** 2);
  const size = average(({ bytes }) => bytes);
  const time = average(({ time_us }) => time_us);
  const covariance = average(({ bytes, time_us }) => (bytes - size) * (time_us - time));
  let slope = Math.max(0, covariance / average(({ bytes }) => (bytes - size) ** 2));
  if (time < slope * size)
    slope = average(({ bytes, time_us }) => bytes * time_us) / average(({ bytes }) => bytes ** 2);
  const latency_us = Math.max(0, time - slope * size);
  const errors = points.map(({ bytes, time_us }) =>
    Math.abs((latency_us + slope * bytes) / time_us - 1),
  );
  return {
    latency_us,
    bandwidth_gbps: slope > 0 ? 1e-3 / slope : null,
    worst_error: errors.reduce((worst, error) => Math.max(worst, error)),
  };
}

/** Read off between the measured sizes on logarithmic axes; null outside them. */
export function timeAt(points: readonly Point[], bytes: number): number | null {
  const index = points.findIndex((point) => point.bytes >= bytes);
  const low = points[index - 1];
  const high = points[index];
  if (high?.bytes === bytes) return high.time_us;
  if (!low || !high) return null;
  const share = Math.log(bytes / low.bytes) / Math.log(high.bytes / low.bytes);
  return low.time_us * (high.time_us / low.time_us) ** share;
}

/** Who is ahead from which size on. The first entry is the smallest size that tells them apart. */
export function leads(
  one: Curve,
  other: Curve,
): { from_bytes: number; faster: string; slower: string }[] {
  const sizes = [...new Set([...one.points, ...other.points].map(({ bytes }) => bytes))];
  const gaps = sizes
    .sort((left, right) => left - right)
    .map((bytes) => ({
      bytes,
      gap: Math.log((timeAt(one.points, bytes) ?? NaN) / (timeAt(other.points, bytes) ?? NaN)),
    }))
    .filter(({ gap }) => Math.abs(gap) > Math.log(TIE));
  return gaps.flatMap(({ bytes, gap }, index) => {
    const before = gaps[index - 1];
    if (before && before.gap > 0 === gap > 0) return [];
    const crossing =
      before && before.bytes * (bytes / before.bytes) ** (before.gap / (before.gap - gap));
    const [faster, slower] = gap < 0 ? [one, other] : [other, one];
    return { from_bytes: Math.round(crossing ?? bytes), faster: faster.name, slower: slower.name };
  });
}
