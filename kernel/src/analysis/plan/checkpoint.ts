/** Checkpointing under failures that come at random. All times are in seconds. */

export interface Reliability {
  /** The mean time between failures of the whole job. */
  mtbf: number;
  checkpoint: number;
  restart: number;
}

/** The share of time that goes into work that is kept, with `interval` of work between checkpoints. */
export function goodputAt(interval: number, { mtbf, checkpoint, restart }: Reliability): number {
  return interval / (mtbf * Math.exp(restart / mtbf) * Math.expm1((interval + checkpoint) / mtbf));
}

/** Where the derivative of `goodputAt` is 0. For rare failures it nears Young's √(2 × checkpoint × mtbf). */
export function bestInterval({ mtbf, checkpoint }: Reliability): number {
  let low = 0;
  let high = mtbf;
  for (let round = 0; round < 60; round++) {
    const middle = (low + high) / 2;
    if (-Math.expm1(-(middle + checkpoint) / mtbf) > middle / mtbf) low = middle;
    else high = middle;
  }
  return low;
}
