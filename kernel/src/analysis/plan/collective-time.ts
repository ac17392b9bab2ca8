/** The time of an all-reduce, where a message of B bytes takes latency + B / bandwidth. */

export const ALGORITHMS = ['ring', 'tree', 'halving-doubling'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export interface Link {
  seconds: number;
  bytesPerSecond: number;
}

export function sendSeconds(bytes: number, link: Link): number {
  return link.seconds + bytes / link.bytesPerSecond;
}

export function allReduceSeconds(
  algorithm: Algorithm,
  ranks: number,
  bytes: number,
  link: Link,
): number {
  if (algorithm === 'ring') return 2 * (ranks - 1) * sendSeconds(bytes / ranks, link);
  // A binomial tree passes the whole message up and then down.
  if (algorithm === 'tree') return 2 * Math.ceil(Math.log2(ranks)) * sendSeconds(bytes, link);
  // Ranks beyond a power of two hand their data to a partner first, and get the result last.
  const rounds = Math.floor(Math.log2(ranks));
  const handOver = 2 ** rounds < ranks ? 2 * sendSeconds(bytes, link) : 0;
  return (
    handOver + 2 * (rounds * link.seconds + (bytes * (1 - 2 ** -rounds)) / link.bytesPerSecond)
  );
}
