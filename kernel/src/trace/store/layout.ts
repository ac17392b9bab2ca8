import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import type { z } from 'zod';
import { PartManifest, STORE_VERSION, StoreManifest } from '../../../../schemas/store.js';
import { SCRATCH_PREFIX } from '../../io/atomic.js';
import { UserError } from '../../io/errors.js';

export const MANIFEST_FILE = 'manifest.json';
export const PARTS_FOLDER = 'parts';
export const DERIVED_FOLDER = 'derived';
/** What a conversion locks in its store. */
export const WRITE_LOCK = `${SCRATCH_PREFIX}write`;

const MISSING_PARTS_NAMED = 5;

/** A store's folder. */
export interface StoreLocation {
  folder: string;
  /** As the user knows it. */
  shown: string;
}

export interface Store extends StoreLocation {
  parts: PartManifest[];
}

/** The store cannot be used as it is, but converting again would mend it. */
export class BrokenStoreError extends UserError {}

export function partManifestFile(folder: string, id: string): string {
  return path.join(folder, PARTS_FOLDER, `${id}.json`);
}

export function tableFiles(folder: string, part: PartManifest, table: string): string[] {
  return (part.tables[table]?.files ?? []).map(({ name }) =>
    path.join(folder, table, part.id, name),
  );
}

async function readJson(file: string): Promise<Record<string, unknown> | undefined> {
  try {
    return (
      (JSON.parse(await readFile(file, 'utf8')) as Record<string, unknown> | null) ?? undefined
    );
  } catch {
    return undefined;
  }
}

/** Other tools write a `manifest.json` too, so its content decides. */
export async function isStore(folder: string): Promise<boolean> {
  if ((await readJson(path.join(folder, MANIFEST_FILE)))?.format === 'pccx-store') return true;
  return [PARTS_FOLDER, 'events'].every((name) => existsSync(path.join(folder, name)));
}

async function readVersioned<T>(
  file: string,
  schema: z.ZodType<T>,
  shown: string,
): Promise<T | undefined> {
  const content = await readJson(file);
  if (typeof content?.version === 'number' && content.version > STORE_VERSION) {
    throw new UserError(
      `${shown}: store version ${content.version} is newer than this pccx reads (${STORE_VERSION}). Upgrade pccx.`,
    );
  }
  return schema.safeParse(content).data;
}

export function readStoreManifest({
  folder,
  shown,
}: StoreLocation): Promise<StoreManifest | undefined> {
  return readVersioned(path.join(folder, MANIFEST_FILE), StoreManifest, shown);
}

/** A part's manifest, if the part is whole: every file is there, at the size that was written. */
export async function readPart(
  store: StoreLocation,
  id: string,
): Promise<PartManifest | undefined> {
  const part = await readVersioned(partManifestFile(store.folder, id), PartManifest, store.shown);
  const sizesHold = Object.entries(part?.tables ?? {}).flatMap(([table, { files }]) =>
    files.map(async ({ name, bytes }) => {
      const found = await stat(path.join(store.folder, table, id, name)).catch(() => undefined);
      return found?.size === bytes;
    }),
  );
  return (await Promise.all(sizesHold)).every(Boolean) ? part : undefined;
}

export async function readStore(store: StoreLocation): Promise<Store> {
  const manifest = await readStoreManifest(store);
  if (!manifest) {
    throw new BrokenStoreError(
      `${store.shown}: this store has no readable ${MANIFEST_FILE}, so it was not finished. Run "pccx trace convert" again.`,
    );
  }
  const parts: PartManifest[] = [];
  const missing: string[] = [];
  const shards = new Set<number>();
  for (const [index, { id, source }] of manifest.parts.entries()) {
    const part = await readPart(store, id);
    if (part) parts.push(part);
    else missing.push(`part ${index} (${source})`);
    if (!part && manifest.shards) shards.add(index % manifest.shards);
  }
  if (missing.length === 0) return { ...store, parts };
  const more = missing.length - MISSING_PARTS_NAMED;
  const numbers = [...shards].sort((left, right) => left - right).join(',');
  const which = shards.size > 0 ? ` with --shard I/${manifest.shards}, for I = ${numbers}` : '';
  throw new BrokenStoreError(
    `${store.shown}: this store is not whole. Missing or damaged: ${missing.slice(0, MISSING_PARTS_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}. Run "pccx trace convert" again${which}.`,
  );
}
