import { type Slice, timeSlices } from '../../trace/slices.js';
import type { Trace } from '../../trace/trace.js';

export const WAITS = ['DMA_READ', 'DMA_WRITE', 'SYSTOLIC_STALL', 'BARRIER_SYNC'] as const;
export type Wait = (typeof WAITS)[number];

export interface WindowRule {
  width: number;
  /** Of core time. */
  threshold: number;
  cores: number;
  /** How many of the longest stretches to keep. */
  keep: number;
  sliceEvents?: number;
}

/** Neighbouring windows that one kind of wait dominates. */
export interface Stretch {
  name: Wait;
  /** Window numbers; `to` is not included. */
  from: bigint;
  to: bigint;
  cycles: number;
  events: number;
}

export interface Dominated {
  windows: Record<Wait, number>;
  stretchCount: number;
  /** The longest, longest first. */
  stretches: Stretch[];
}

interface SliceRow extends Omit<Stretch, 'from' | 'to'> {
  from: number | bigint;
  to: number | bigint;
  /** Of this kind in the slice: events that began before it, windows and stretches. */
  carried: number;
  all_windows: number | bigint;
  all_stretches: number;
}

/**
 * The cost follows events, not windows. An event marks only its first and last window; a running sum
 * over the marked windows gives the number of events that cover the unmarked ones between them.
 */
const STRETCHES = `
  WITH bundles AS MATERIALIZED (
    SELECT name, start // $width AS first, (stop - 1) // $width AS last, count(*) AS events,
      sum(start % $width)::DOUBLE AS before, sum($width - 1 - (stop - 1) % $width)::DOUBLE AS after,
      count(*) FILTER (is_carried) AS carried
    FROM (
      SELECT name, greatest(start, $from) AS start, least(stop, $to) AS stop, events.start < $from AS is_carried
      FROM events
      WHERE name IN (${WAITS.map((name) => `'${name}'`).join(', ')}) AND core IS NOT NULL
        AND events.start < $to AND events.stop > $from AND events.stop > events.start)
    GROUP BY name, first, last
  ), marks AS (
    SELECT name, mark, sum(opened)::BIGINT AS opened, sum(closed)::BIGINT AS closed, sum(unused) AS unused
    FROM (
      SELECT name, first AS mark, events AS opened, 0 AS closed, before AS unused FROM bundles
      UNION ALL SELECT name, last, 0, events, after FROM bundles)
    GROUP BY ALL
  ), running AS (
    SELECT *, (sum(opened) OVER so_far)::BIGINT AS all_opened, (sum(closed) OVER so_far)::BIGINT AS all_closed,
      lead(mark) OVER so_far AS next
    FROM marks WINDOW so_far AS (PARTITION BY name ORDER BY mark ROWS UNBOUNDED PRECEDING)
  ), pieces AS (
    SELECT name, all_opened,
      unnest([mark, mark + 1]) AS first, unnest([1, next - mark - 1]) AS windows,
      unnest([all_closed - closed, all_closed]) AS closed_before,
      (all_opened - closed_before) * $width::DOUBLE - unnest([unused, 0]) AS cycles_each
    FROM running
  ), stretches AS (
    SELECT name, min(first) AS "from", max(first + windows) AS "to", sum(cycles_each * windows) AS cycles,
      max(all_opened) - min(closed_before) AS events
    FROM (
      SELECT *, first + windows - sum(windows) OVER (PARTITION BY name ORDER BY first ROWS UNBOUNDED PRECEDING) AS gaps_before
      FROM pieces WHERE windows > 0 AND cycles_each / $capacity >= $threshold)
    GROUP BY name, gaps_before
  ), kinds AS (
    SELECT name, sum("to" - "from") AS all_windows, count(*) AS all_stretches FROM stretches GROUP BY name
  )
  FROM (
    (FROM stretches ORDER BY "to" - "from" DESC, "from", name LIMIT $keep)
    UNION FROM stretches WHERE "from" = $from // $width OR "to" = ($to - 1) // $width + 1
    UNION (FROM stretches SEMI JOIN (SELECT name, min("from") AS "from" FROM stretches GROUP BY name) USING (name, "from")))
  JOIN kinds USING (name) JOIN (SELECT name, sum(carried) AS carried FROM bundles GROUP BY name) USING (name)
  ORDER BY "from"`;

function longestFirst(left: Stretch, right: Stretch): number {
  const byLength = right.to - right.from - (left.to - left.from);
  return Number(byLength || left.from - right.from) || Number(left.name > right.name) - 0.5;
}

/** Windows of `width` cycles from 0 to the end of the run, in which a kind of wait has its share. */
export async function dominatedWindows(trace: Trace, rule: WindowRule): Promise<Dominated> {
  const { threshold, cores, keep } = rule;
  const width = BigInt(rule.width);
  const wholeEnd = (trace.length / width) * width;
  const slices: (Slice & { cycles: bigint })[] = (
    await timeSlices(trace, { from: 0n, to: wholeEnd }, width, rule.sliceEvents)
  ).map((slice) => ({ ...slice, cycles: width }));
  // As in pccx-lab, the last window's length is cut at the end of the run but its cycles are not.
  if (wholeEnd < trace.length) {
    const to = wholeEnd + width < 2n ** 63n ? wholeEnd + width : trace.length;
    slices.push({ from: wholeEnd, to, cycles: trace.length - wholeEnd });
  }

  const windows = { DMA_READ: 0, DMA_WRITE: 0, SYSTOLIC_STALL: 0, BARRIER_SYNC: 0 };
  const latest = new Map<Wait, Stretch>();
  let stretches: Stretch[] = [];
  let stretchCount = 0;
  for (const { from, to, cycles } of slices) {
    const capacity = Number(cycles) * cores;
    const rows = await trace.database.rows<SliceRow>(STRETCHES, {
      from,
      to,
      width,
      capacity,
      threshold,
      keep,
    });
    for (const row of new Map(rows.map((each) => [each.name, each])).values()) {
      windows[row.name] += Number(row.all_windows);
      stretchCount += row.all_stretches;
    }
    for (const { name, carried, ...row } of rows) {
      const open = latest.get(name);
      const stretch = {
        name,
        from: BigInt(row.from),
        to: BigInt(row.to),
        cycles: row.cycles,
        events: row.events,
      };
      if (open?.to === stretch.from) {
        Object.assign(open, {
          to: stretch.to,
          cycles: open.cycles + row.cycles,
          events: open.events + row.events - carried,
        });
        stretchCount--;
      } else {
        latest.set(name, stretch);
        stretches.push(stretch);
      }
    }
    stretches = [...new Set([...stretches.sort(longestFirst).slice(0, keep), ...latest.values()])];
  }
  return { windows, stretchCount, stretches: stretches.sort(longestFirst).slice(0, keep) };
}
