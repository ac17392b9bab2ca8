import { NPU_EVENT_NAMES } from '../../../schemas/trace-tables.js';

export const MAX_CORES = 1 << 20;

/** By type id, as Chrome traces name them. */
export const NPU_CATEGORIES = ['other', 'mac', 'dma', 'dma', 'stall', 'sync', 'other'] as const;

/** 0 for a name that is none of the NPU's. */
export function npuTypeId(name: string): number {
  for (let id = 1; id < NPU_EVENT_NAMES.length; id++) if (NPU_EVENT_NAMES[id] === name) return id;
  return 0;
}

export function apiNameArgs(apiName: string): string {
  return `{"api_name":${JSON.stringify(apiName)}}`;
}
