import path from 'node:path';
import type { GpuHeader } from '../../../../schemas/gpu.js';
import type { PartWriter } from '../store/part-writer.js';
import type { Source } from './reader.js';

const RANK_IN_PATH = /(?<![a-z])(?:rank|worker)[-_]?(\d{1,9})(?!\d)/gi;
const SWEEP_LABELS = {
  threads: /(?:^|\/)(\d+)threads?\//,
  channels: /(?:^|\/)(?:[a-z]+_)?(\d+)channels?\//,
};

/** Ends a warning of damage. Profilers also print stray bytes, so no code page is guessed. */
export const NOT_UTF8 =
  ' Some text is not UTF-8, and has U+FFFD in place of those bytes. If the file is in a legacy code page, save it as UTF-8.';

/** What a profile's own header says. */
export interface ProfileFacts {
  timeBase: bigint;
  rank?: number;
  node?: string;
  gpu: GpuHeader;
  attributes?: Record<string, unknown>;
}

/** From the name below the folder that was given, or else from the file's own folder. */
function rankInPath(source: Source): number | undefined {
  for (const text of [source.head.name, path.basename(path.dirname(source.absolute))]) {
    const found = [...text.matchAll(RANK_IN_PATH)].at(-1);
    if (found) return Number(found[1]);
  }
  return undefined;
}

/** Describes a part in the way that all readers of GPU profiles share. */
export function describeProfile(source: Source, part: PartWriter, facts: ProfileFacts): void {
  const { timeBase, rank, node, gpu, attributes } = facts;
  const labels: Record<string, string> = node ? { node } : {};
  for (const [label, pattern] of Object.entries(SWEEP_LABELS)) {
    const value = pattern.exec(source.absolute.replaceAll(path.sep, '/'))?.[1];
    if (value) labels[label] = value;
  }
  part.describe({
    unit: 'ns',
    timeBase: String(timeBase),
    rank: rank ?? rankInPath(source) ?? 0,
    labels,
    attributes: { ...attributes, ...(gpu.devices.length > 0 && { gpu }) },
  });
}

/** The GPU that an XLA profile's plane or process stands for. */
export function xlaDevice(planeName: string): number | undefined {
  const id = /(?:^|\s)\/device:GPU:(\d{1,9})\b/.exec(planeName)?.[1];
  return id === undefined ? undefined : Number(id);
}

/** The other lines of a GPU's plane are derived from these, and repeat their time. */
export function isXlaStream(lineName: string): boolean {
  return lineName.startsWith('Stream');
}

export function xlaCategory(eventName: string): 'gpu_memcpy' | 'kernel' {
  return /^(copy|memcpy|memset)/i.test(eventName) ? 'gpu_memcpy' : 'kernel';
}
