import path from 'node:path';
import type { DataRow } from '../../../../schemas/finding.js';
import type { GpuHeader } from '../../../../schemas/gpu.js';
import type { PartManifest } from '../../../../schemas/store.js';
import { groupBy } from '../../io/groups.js';
import { quoteText } from '../../trace/database/sql.js';
import type { Trace } from '../../trace/trace.js';
import { varies } from '../statistics.js';

const RANK_FOLDER = /^(torch_profiler|(rank|worker)[-_]?\d+)$/i;

/** One file's place among the others. Files with the same `config` and `capture` ran together. */
export interface Member {
  part: number;
  source: string;
  /** The folder of a sweep's configuration; empty where the files are one run. */
  config: string;
  rank: number;
  /** Counts the files that claim one rank, from 0, so that none hides another. */
  capture: number;
  node: string | null;
  /** Add it to the part's times to compare them with those of other parts. */
  offset: bigint;
  labels: PartManifest['labels'];
  gpu: GpuHeader;
}

/** The columns that say whose a row is. Those that tell nothing apart are dropped at the end. */
export const WHO = 'config, rank, capture, node';
export const WHO_KEYS = ['config', 'rank', 'capture'];

export function gpuHeader({ attributes }: PartManifest): GpuHeader | undefined {
  return attributes.gpu as GpuHeader | undefined;
}

function folderOf(source: string): string {
  const folders = path.posix.dirname(source).split('/');
  return folders.filter((name) => !RANK_FOLDER.test(name)).join('/') || '.';
}

/** Files are one run unless a rank comes twice; then each folder is a configuration. */
export function membersOf(trace: Trace): Member[] {
  const parts = trace.parts.filter(gpuHeader);
  const isOneRun = new Set(parts.map(({ rank }) => rank)).size === parts.length;
  const isSweep = !isOneRun && new Set(parts.map(({ source }) => folderOf(source))).size > 1;
  const claims = new Map<string, number>();
  return parts.map((manifest) => {
    const { part, source, labels } = manifest;
    const config = isSweep ? folderOf(source) : '';
    const rank = manifest.rank ?? 0;
    const node = labels.node ?? null;
    // JAX writes a file for each host, and gives none of them a rank.
    const claim = JSON.stringify([config, rank, manifest.format === 'xplane' && node]);
    const capture = claims.get(claim) ?? 0;
    claims.set(claim, capture + 1);
    const offset = trace.offsetOf(manifest);
    return { part, source, config, rank, capture, node, offset, labels, gpu: gpuHeader(manifest)! };
  });
}

/** The first run that has fewer files than its headers state ranks. */
export function missingRanks(members: readonly Member[]): { has: number; of: number } | undefined {
  const runs = groupBy(members, ({ config, capture }) => `${capture} ${config}`);
  return [...runs.values()]
    .flatMap((run) => run.map(({ gpu }) => ({ has: run.length, of: gpu.worldSize ?? 0 })))
    .find(({ has, of }) => has < of);
}

/** `rows`, which have a column `part`, with the columns of their members. */
export function withMembers(rows: string, members: readonly Member[]): string {
  const values = members.map(({ part, config, rank, capture, node, offset }) => {
    const nodeText = node === null ? 'NULL::VARCHAR' : quoteText(node);
    return `(${part}, ${quoteText(config)}, ${rank}, ${capture}, ${nodeText}, ${offset}::BIGINT)`;
  });
  return `(FROM ${rows} JOIN (VALUES ${values.join(', ')})
    AS members(part, config, rank, capture, node, time_offset) USING (part))`;
}

/** `rank 3`, with what else it takes to find it. */
export function rankName({ config, rank, capture, node, device }: DataRow): string {
  const details = [
    typeof device === 'number' && `GPU ${device}`,
    node && `node ${node}`,
    capture && `capture ${capture}`,
    config,
  ].filter(Boolean);
  return `rank ${rank}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}

/** A short label for an axis, distinct among `rows`. */
export function laneLabels(rows: readonly DataRow[]): (row: DataRow) => string {
  const [hasConfigs, hasCaptures, hasNodes] = ['config', 'capture', 'node'].map((key) =>
    varies(rows, key),
  );
  const withRank = (row: DataRow): string =>
    `${hasConfigs ? `${row.config} ` : ''}rank ${row.rank}${hasCaptures ? ` #${row.capture}` : ''}`;
  const withNode = (row: DataRow): string =>
    `${hasNodes ? `${row.node} ` : ''}${withRank(row)} GPU ${row.device}`;
  return new Set(rows.map(withRank)).size === rows.length ? withRank : withNode;
}
