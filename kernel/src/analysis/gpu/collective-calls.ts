/** SQL that matches the communication kernels of all ranks into collectives. */
import { type Member, missingRanks, WHO } from './runs.js';

/** By the type's name in lower case, without `c10::`; kernels and ops spell them differently. */
const ELEMENT_BYTES = {
  8: ['double', 'long', 'long int', 'complexfloat'],
  4: ['float', 'int'],
  2: ['half', 'bfloat16', 'short', 'short int'],
  1: ['byte', 'bool', 'char', 'unsigned char', 'signed char'],
};

/** By the pattern that their spellings hold once underscores are gone. The first to fit applies. */
const OPERATIONS = {
  allreduce: 'all_reduce',
  allgather: 'all_gather',
  reducescatter: 'reduce_scatter',
  alltoallv: 'all_to_allv',
  alltoall: 'all_to_all',
};

const ELEMENT_SIZE = `CASE ${Object.entries(ELEMENT_BYTES)
  .map(([bytes, names]) => `WHEN type_key IN ('${names.join("', '")}') THEN ${bytes}`)
  .join(' ')} WHEN type_key LIKE 'float8%' THEN 1 END`;

const OPERATION = `CASE ${Object.entries(OPERATIONS)
  .map(
    ([pattern, name]) =>
      `WHEN replace(lower(spelling), '_', '') LIKE '%${pattern}%' THEN '${name}'`,
  )
  .join(' ')} ELSE spelling END`;

/** Bus bandwidth over algorithm bandwidth, as nccl-tests defines it. */
const BUS_FACTOR = `CASE WHEN operation = 'all_reduce' THEN 2 * (group_size - 1) / group_size
  WHEN operation IN ('all_gather', 'reduce_scatter', 'all_to_all') THEN (group_size - 1) / group_size
  WHEN operation IN ('broadcast', 'reduce') THEN 1 END`;

/** Kernels with equal values of these are one collective. */
const MATCH = 'config, capture, process_group, group_ranks, number';

/** Bytes in a nanosecond are 10^9 bytes a second. */
export const GIB_PER_GB = 1e9 / 2 ** 30;

/**
 * One row a communication kernel. An older trace names the operation and its input only in the
 * annotation around the launch, and says nothing of the group. That is then taken to be all that
 * took part, unless the trace lacks some ranks of the run.
 */
export function rankCalls(work: string, members: readonly Member[]): string {
  const assumedSize = missingRanks(members) ? 'NULL' : 'nullif(ranks, 1)';
  return `(
    WITH described AS (
      SELECT part, ${WHO}, device, name, duration, process_group, group_ranks,
        start + time_offset AS arrival, stop + time_offset AS departure,
        row_number() OVER (PARTITION BY part, device, process_group, group_ranks ORDER BY start, id) - 1 AS number,
        coalesce(collective, caller[6:]) AS spelling, ${OPERATION} AS operation,
        coalesce(dtype, TRY_CAST(TRY_CAST(caller_types AS JSON) AS VARCHAR[])[1]) AS element_type,
        lower(replace(element_type, 'c10::', '')) AS type_key,
        coalesce(TRY_CAST(in_elements AS BIGINT),
          TRY_CAST(list_product(TRY_CAST(TRY_CAST(caller_dims AS JSON) AS BIGINT[][])[1]) AS BIGINT)) AS elements,
        TRY_CAST(out_elements AS BIGINT) AS gathered, TRY_CAST(group_size AS INTEGER) AS stated_size
      FROM ${work} WHERE kind = 'communication')
    SELECT *, concat_ws('_', process_group, number) AS id,
      count(*) OVER peers AS ranks,
      coalesce(stated_size, ${assumedSize}) AS group_size,
      if(operation = 'all_gather', coalesce(gathered, elements * group_size), elements)::HUGEINT
        * ${ELEMENT_SIZE} AS bytes,
      max(arrival) OVER peers - arrival AS wait,
      arrival - min(arrival) OVER peers AS lateness,
      ranks > 1 AND lateness > 0
        AND row_number() OVER (peers ORDER BY arrival DESC, rank, part, device) = 1 AS is_last
    FROM described WINDOW peers AS (PARTITION BY ${MATCH}))`;
}

/** One row a collective. Its latency is the shortest kernel, since the others include waiting. */
export function matchedCalls(calls: string): string {
  return `(
    SELECT *, bytes / nullif(latency, 0) AS algbw_gbps, algbw_gbps * (${BUS_FACTOR}) AS busbw_gbps
    FROM (
      SELECT ${MATCH}, id, min(operation) AS operation, min(element_type) AS dtype,
        count(*) AS ranks, max(group_size) AS group_size, min(arrival) AS arrival,
        CASE WHEN min(elements) = max(elements) THEN min(elements) END AS in_elements,
        CASE WHEN min(bytes) = max(bytes) THEN min(bytes) END AS bytes,
        min(duration) AS latency, sum(duration) AS kernel_time,
        CASE WHEN count(*) > 1 THEN max(lateness) END AS start_skew,
        CASE WHEN count(*) > 1 THEN max(departure) - min(departure) END AS end_skew,
        CASE WHEN count(*) > 1 THEN arg_min(rank, (arrival, rank)) END AS first_rank,
        min(rank) FILTER (is_last) AS last_rank,
        coalesce(min(operation) <> max(operation)
          OR (min(bytes) <> max(bytes) AND min(operation) NOT LIKE 'all_to_all%'), false) AS disagrees,
        -- No rank can finish one of these before the last has begun it, unless the clocks differ.
        min(operation) IN ('all_reduce', 'all_gather', 'reduce_scatter')
          AND NOT disagrees AND max(arrival) > min(departure) AS is_impossible
      FROM ${calls} GROUP BY ${MATCH}, id))`;
}
