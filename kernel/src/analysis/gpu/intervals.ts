/** SQL for the lengths of unions of GPU events. */

const COPY_KERNEL =
  '^(MEMORY_COPY_(HOST_TO_DEVICE|DEVICE_TO_HOST|DEVICE_TO_DEVICE)|__amd_rocclr_copyBuffer(Rect)?(Aligned)?(\\.kd)?)$';

/** `memcpy`, `communication` or `computation`, from an event's `category` and `name`. */
export const KIND = `CASE
  WHEN category = 'gpu_memcpy' OR regexp_matches(name, '${COPY_KERNEL}') THEN 'memcpy'
  WHEN regexp_matches(name, '(?i)[nr]ccl|cross_device_reduce') THEN 'communication'
  ELSE 'computation' END`;

/** The rows with the same `keys` that began earlier. Rows need an `id` to settle ties. */
export function earlier(keys: string): string {
  return `(PARTITION BY ${keys} ORDER BY start, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
}

/** What a row adds to the union of the rows in `window` that meet `condition`. The sum is its length. */
export function added(window: string, condition = 'true'): string {
  const reach = `max(CASE WHEN ${condition} THEN stop END) OVER ${window}`;
  return `CASE WHEN ${condition} THEN greatest(0, stop - greatest(start, ${reach})) ELSE 0 END`;
}

/** The times of a timeline, in nanoseconds. The first four add up to `total`. */
export const TIMES = [
  'computation',
  'exposed_comm',
  'exposed_memcpy',
  'idle',
  'busy',
  'total',
  'total_comm',
  'total_memcpy',
] as const;

/** One row of `TIMES` for each value of `keys`. Work hidden behind computation is not exposed. */
export function timelineOf(work: string, keys: string): string {
  return `
    SELECT ${keys}, count(*) AS events,
      sum(computing)::BIGINT AS computation,
      sum(working - computing)::BIGINT AS exposed_comm,
      sum(active - working)::BIGINT AS exposed_memcpy,
      sum(active)::BIGINT AS busy,
      max(stop) - min(start) AS total,
      total - busy AS idle,
      sum(communicating)::BIGINT AS total_comm,
      sum(copying)::BIGINT AS total_memcpy
    FROM (
      SELECT ${keys}, start, stop,
        ${added('earlier', "kind = 'computation'")} AS computing,
        ${added('earlier', "kind <> 'memcpy'")} AS working,
        ${added('earlier')} AS active,
        ${added('earlier', "kind = 'communication'")} AS communicating,
        ${added('earlier', "kind = 'memcpy'")} AS copying
      FROM ${work} WINDOW earlier AS ${earlier(keys)})
    GROUP BY ALL`;
}

/** An event's place in its part. It can be used only directly on a scan of Parquet files. */
export const EVENT_ID = '(file_index::BIGINT << 32) + file_row_number';
