import { mkdir, mkdtemp, readdir, rename, rm, rmdir } from 'node:fs/promises';
import path from 'node:path';
import { type PartManifest, STORE_VERSION, type StoreManifest } from '../../../../schemas/store.js';
import { SCRATCH_PREFIX, writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { withLock } from '../../io/lock.js';
import { convertParts } from './convert-parts.js';
import {
  isStore,
  MANIFEST_FILE,
  partManifestFile,
  PARTS_FOLDER,
  readPart,
  readStoreManifest,
  type StoreLocation,
  WRITE_LOCK,
} from './layout.js';
import type { Allowance } from './part-writer.js';
import type { Plan, PlannedPart } from './plan.js';

const STAGING_PREFIX = `${SCRATCH_PREFIX}staging-`;
const PART_ID = /^\d{5,}-[0-9a-f]{16}(?=$|\.json$)/;

export interface BuildOptions {
  allowance?: Allowance;
  /** Convert only these parts of the plan. Builds that each take a shard may run at once. */
  shard?: (part: PlannedPart) => boolean;
  /** How many shards there are, for naming one that is missing. Part P is in shard P mod this. */
  shards?: number;
  fileRows?: number;
}

function writeJson(file: string, content: StoreManifest | PartManifest): Promise<void> {
  return writeAtomically(file, `${JSON.stringify(content, null, 2)}\n`);
}

async function checkTarget(store: StoreLocation): Promise<void> {
  const names = await readdir(store.folder);
  const isOurs =
    names.some((name) => name.startsWith(STAGING_PREFIX)) || (await isStore(store.folder));
  if (!isOurs && names.some((name) => !name.startsWith(SCRATCH_PREFIX))) {
    throw new UserError(
      `${store.shown}: this folder holds other files. Give a new or empty folder, or a store to replace.`,
    );
  }
  // This throws for a store of a newer version, which must not be written over.
  await readStoreManifest(store);
}

/** Removes the parts that the plan no longer has, and no file that pccx did not write. */
async function removeOtherParts(folder: string, plan: Plan): Promise<void> {
  const wanted = new Set(plan.parts.map(({ id }) => id));
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (!entry.isDirectory() || entry.name.startsWith(SCRATCH_PREFIX)) continue;
    const table = path.join(folder, entry.name);
    const stale = (await readdir(table)).filter((name) => {
      const id = PART_ID.exec(name)?.[0];
      return id !== undefined && !wanted.has(id);
    });
    for (const name of stale) await rm(path.join(table, name), { recursive: true, force: true });
    if (stale.length > 0) await rmdir(table).catch(() => undefined);
  }
}

async function publishPart(
  store: StoreLocation,
  staging: string,
  part: PartManifest,
): Promise<void> {
  if (await readPart(store, part.id)) return;
  for (const table of Object.keys(part.tables)) {
    const target = path.join(store.folder, table, part.id);
    await mkdir(path.dirname(target), { recursive: true });
    await rm(target, { recursive: true, force: true });
    await rename(path.join(staging, part.id, table), target);
  }
  await writeJson(partManifestFile(store.folder, part.id), part);
}

/** The manifest goes first: from then on the store names the parts that it still lacks. */
async function publish(
  store: StoreLocation,
  plan: Plan,
  staging: string,
  parts: PartManifest[],
  shards?: number,
): Promise<void> {
  await writeJson(path.join(store.folder, MANIFEST_FILE), {
    format: 'pccx-store',
    version: STORE_VERSION,
    parts: plan.parts.map(({ id, file }) => ({ id, source: file.name })),
    shards,
  });
  await removeOtherParts(store.folder, plan);
  await mkdir(path.join(store.folder, PARTS_FOLDER), { recursive: true });
  for (const part of parts) await publishPart(store, staging, part);
}

function checkUnits(parts: readonly PartManifest[]): void {
  const timed = parts.filter(({ extent }) => extent !== null);
  const odd = timed.find(({ unit }) => unit !== timed[0]?.unit);
  if (!odd) return;
  throw new UserError(
    `${timed[0]?.source} counts time in ${timed[0]?.unit} and ${odd.source} in ${odd.unit}, so they cannot be one trace. Open them apart.`,
  );
}

async function removeStaging(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    if (name.startsWith(STAGING_PREFIX))
      await rm(path.join(folder, name), { recursive: true, force: true });
  }
}

/**
 * Makes a folder the store of `plan`, converting only the parts that it lacks. All work, spill
 * included, happens in a hidden folder inside it, so a failure leaves an earlier store as it was.
 */
export async function buildStore(
  store: StoreLocation,
  plan: Plan,
  options: BuildOptions,
  context: Context,
): Promise<void> {
  const { allowance, shard, fileRows } = options;
  const locked = (work: () => Promise<void>): Promise<void> =>
    withLock(path.join(store.folder, WRITE_LOCK), context, work);

  const build = async (): Promise<void> => {
    const kept: PartManifest[] = [];
    const lacking: PlannedPart[] = [];
    for (const planned of plan.parts.filter(shard ?? (() => true))) {
      const part = await readPart(store, planned.id);
      if (part) kept.push(part);
      else lacking.push(planned);
    }
    // Without a shard the lock is held throughout, so any staging folder is a dead process's.
    if (!shard) await removeStaging(store.folder);
    const staging = await mkdtemp(path.join(store.folder, STAGING_PREFIX));
    try {
      const tasks = lacking.map((planned) => ({
        planned,
        folder: path.join(staging, planned.id),
        allowance,
        fileRows,
      }));
      const parts = await convertParts(tasks, context);
      checkUnits([...kept, ...parts]);
      const commit = (): Promise<void> => publish(store, plan, staging, parts, options.shards);
      await (shard ? locked(commit) : commit());
    } finally {
      await rm(staging, { recursive: true, force: true });
    }
  };

  const isNew = (await mkdir(store.folder, { recursive: true })) !== undefined;
  try {
    await checkTarget(store);
    await (shard ? build() : locked(build));
  } catch (error) {
    if (isNew) await rmdir(store.folder).catch(() => undefined);
    throw error;
  }
}
