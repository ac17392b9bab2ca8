/** Pieces of SQL over GPU events. */

const COPY_KERNEL =
  '^(MEMORY_COPY_(HOST_TO_DEVICE|DEVICE_TO_HOST|DEVICE_TO_DEVICE)|__amd_rocclr_copyBuffer(Rect)?(Aligned)?(\\.kd)?)$';

const COMMUNICATION_KERNEL = '(?i)[nr]ccl|cross_device_reduce|mscclpp|nvshmem|deep_ep::|dpsk::ep::';

export const GEMM_KERNEL = '(?i:gemm|nvjet|cublasLt)|C[a-z]{3}_A[a-z]{3}_B[a-z]{3}';

/** `memcpy`, `communication` or `computation`, from an event's `category` and `name`. */
export const KIND = `CASE
  WHEN category = 'gpu_memcpy' OR regexp_matches(name, '${COPY_KERNEL}') THEN 'memcpy'
  WHEN regexp_matches(name, '${COMMUNICATION_KERNEL}') THEN 'communication'
  ELSE 'computation' END`;

/** The rows with the same `keys` that began earlier. Rows need an `id` to settle ties. */
export function earlier(keys: string): string {
  return `(PARTITION BY ${keys} ORDER BY start, id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
}

/** What a row adds to the union of the rows in `window`. The sum is the union's length. */
export function added(window: string): string {
  return `greatest(0, stop - greatest(start, max(stop) OVER ${window}))`;
}

/** An event's place in its part. It can be used only directly on a scan of Parquet files. */
export const EVENT_ID = '(file_index::BIGINT << 32) + file_row_number';

/** Statistics of `column`, which is in nanoseconds, with each row's share of its `scope`. */
export function timeStatistics(column: string, scope: string): string {
  return `count(*) AS calls, sum(${column}) / 1e3 AS total_us,
    100 * sum(${column}) / sum(sum(${column})) OVER (PARTITION BY ${scope}) AS percent,
    sum(${column}) / 1e3 / count(*) AS mean_us, min(${column}) / 1e3 AS min_us, max(${column}) / 1e3 AS max_us`;
}
