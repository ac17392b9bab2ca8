/** `pccx trace convert`: here and whole, one shard of it, or every shard on a Ray cluster. */
import path from 'node:path';
import { analyzeTrace } from '../../analysis/analyze.js';
import { gpuHeader } from '../../analysis/gpu/runs.js';
import type { Context } from '../../io/context.js';
import { UsageError, UserError } from '../../io/errors.js';
import { builtModule } from '../../io/paths.js';
import { sum } from '../../io/totals.js';
import { shellQuote } from '../../io/words.js';
import { RayJobs } from '../../trace/cluster/ray-jobs.js';
import { runShards } from '../../trace/cluster/run-shards.js';
import { type Converted, type ShardProgress, storeInfo } from '../../trace/info.js';
import { convertTrace, openParts } from '../../trace/open.js';
import { readFlags, type ReadOptions } from '../../trace/read-options.js';
import { buildStore } from '../../trace/store/build.js';
import { readPart, type StoreLocation } from '../../trace/store/layout.js';
import { type Plan, type PlannedPart, planStore } from '../../trace/store/plan.js';

const DEFAULT_SHARDS = 16;
/** Between them, these make every table that the GPU analyzers keep for a rank. */
const SUMMARISERS = ['gpu_timeline', 'gpu_steps'];

export interface ConvertOptions extends ReadOptions {
  trace: readonly string[];
  output: string;
  shard?: string;
  ray?: string;
  shards?: number;
  retries: number;
  rayCommand?: string;
}

function parseShard(text: string): { index: number; shards: number } {
  const [, index = NaN, shards = NaN] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.map(Number) ?? [];
  if (index < shards) return { index, shards };
  throw new UsageError(`--shard ${text}: write it as I/N with I from 0 to N-1, such as 0/8.`);
}

async function progressOf(
  store: StoreLocation,
  plan: Plan,
  { index, shards }: Pick<ShardProgress, 'index' | 'shards'>,
): Promise<ShardProgress> {
  const events: number[] = [];
  const lacking = new Set<number>();
  for (const { id, part } of plan.parts) {
    const finished = await readPart(store, id);
    if (finished) events.push(finished.tables.events?.rows ?? 0);
    else lacking.add(part % shards);
  }
  return {
    index,
    shards,
    finishedEvents: sum(events),
    finishedParts: events.length,
    totalParts: plan.parts.length,
    lackingShards: [...lacking].sort((left, right) => left - right),
  };
}

async function convertShard(
  store: StoreLocation,
  options: ConvertOptions & { shard: string },
  context: Context,
): Promise<Converted> {
  const { index, shards } = parseShard(options.shard);
  const plan = await planStore(options.trace, options, context);
  const isOwn = ({ part }: PlannedPart): boolean => part % shards === index;
  await buildStore(store, plan, { shard: isOwn, shards }, context);
  const found = await Promise.all(plan.parts.filter(isOwn).map(({ id }) => readPart(store, id)));
  const parts = found.filter((part) => part !== undefined);
  if (parts.length < found.length) throw inputsDiffer(store);
  const trace = await openParts({ ...store, parts }, context);
  try {
    if (parts.some(gpuHeader)) await analyzeTrace(trace, { only: SUMMARISERS });
    return { ...storeInfo(trace), shard: await progressOf(store, plan, { index, shards }) };
  } finally {
    await trace.close();
  }
}

function inputsDiffer({ shown }: StoreLocation, detail = ''): UserError {
  return new UserError(
    `${shown}: finished parts are not there${detail}. Every node must see the store and the same, unchanging inputs at the same paths.`,
  );
}

function shardCommands(
  store: StoreLocation,
  options: ConvertOptions,
  shards: number,
  cwd: string,
): string[] {
  const program =
    options.rayCommand ?? [process.execPath, builtModule('cli/pccx.js')].map(shellQuote).join(' ');
  const inputs = options.trace.map((given) => path.resolve(cwd, given));
  const words = [...inputs, '-o', store.folder, ...readFlags(options)].map(shellQuote).join(' ');
  return Array.from(
    { length: shards },
    (_, index) => `${program} trace convert ${words} --shard ${index}/${shards}`,
  );
}

async function lackingParts(store: StoreLocation, plan: Plan): Promise<PlannedPart[]> {
  const lacking: PlannedPart[] = [];
  for (const part of plan.parts) if (!(await readPart(store, part.id))) lacking.push(part);
  return lacking;
}

async function convertOnRay(
  store: StoreLocation,
  options: ConvertOptions & { ray: string },
  context: Context,
): Promise<void> {
  const { shards: wanted = DEFAULT_SHARDS, retries } = options;
  const ray = new RayJobs(options.ray);
  const plan = await planStore(options.trace, options, context);
  if ((await lackingParts(store, plan)).length === 0) return;
  const shards = Math.min(wanted, plan.parts.length);
  await runShards(
    ray,
    { commands: shardCommands(store, options, shards, context.cwd), retries },
    context,
  );
  const [lacking] = await lackingParts(store, plan);
  if (lacking)
    throw inputsDiffer(
      store,
      `, such as ${lacking.file.name} of shard ${lacking.part % shards}/${shards}`,
    );
}

export async function convert(options: ConvertOptions, context: Context): Promise<Converted> {
  const { shard, ray, output } = options;
  const store = { folder: path.resolve(context.cwd, output), shown: output };
  if (shard !== undefined && ray !== undefined)
    throw new UsageError('Give --shard or --ray, not both. With --ray, --shards says how many.');
  if (ray === undefined && (options.shards ?? options.rayCommand) !== undefined)
    throw new UsageError('--shards and --ray-command need --ray. For one shard, give --shard I/N.');
  if (shard !== undefined) return convertShard(store, { ...options, shard }, context);
  if (ray !== undefined) await convertOnRay(store, { ...options, ray }, context);
  // After Ray this converts nothing, and clears away what a killed shard left.
  const trace = await convertTrace(options.trace, output, options, context);
  await trace.close();
  return storeInfo(trace);
}
