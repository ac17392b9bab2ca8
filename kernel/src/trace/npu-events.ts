import { NPU_EVENT_NAMES } from '../../../schemas/trace-tables.js';

/** A time or length: a number where that is exact. */
export type Cycles = number | bigint;

export const LAST_CYCLE = 2n ** 63n - 1n;
export const MOST_CORES = 1 << 20;

/** By type id, as Chrome traces name them. */
export const NPU_CATEGORIES = ['other', 'mac', 'dma', 'dma', 'stall', 'sync', 'other'] as const;

const TYPE_IDS = new Map<string, number>(NPU_EVENT_NAMES.map((name, id) => [name, id]));

/** 0 for a name that is none of the NPU's. */
export function npuTypeId(name: string): number {
  return TYPE_IDS.get(name) ?? 0;
}

export function apiNameArgs(apiName: string): string {
  return `{"api_name":${JSON.stringify(apiName)}}`;
}
