/** Proposals lie with the user, so that neither a site nor a commit can pick up unaccepted prose. */
import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { COPILOT_VERSION, Proposal } from '../../../../schemas/copilot.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { errorCode, UserError } from '../../io/errors.js';
import { withLock } from '../../io/lock.js';
import { stateFolder } from '../../io/paths.js';

export const ID_LENGTH = 8;
const ID = new RegExp(`^[\\da-f]{${ID_LENGTH}}$`);

function folder(): string {
  return path.join(stateFolder(), 'proposals');
}

function fileOf(id: string): string {
  return path.join(folder(), `${id}.json`);
}

/** Changes to the queue, and to the files that proposals go to, happen one at a time. */
export function withQueue<T>(context: Context, work: () => Promise<T>): Promise<T> {
  return withLock(folder(), context, work);
}

function parseProposal(text: string, file: string): Proposal {
  let value: { version?: unknown } | null = null;
  try {
    value = JSON.parse(text) as { version?: unknown } | null;
    return Proposal.parse(value);
  } catch (cause) {
    const isNewer = Number(value?.version) > COPILOT_VERSION;
    const problem = isNewer
      ? 'a newer pccx wrote this proposal. Upgrade pccx'
      : 'this proposal is damaged. Delete the file, and propose again';
    throw new UserError(`${file}: ${problem}.`, { cause });
  }
}

async function findProposal(id: string): Promise<Proposal | undefined> {
  if (!ID.test(id)) return undefined;
  try {
    return parseProposal(await readFile(fileOf(id), 'utf8'), fileOf(id));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export async function loadProposal(id: string): Promise<Proposal> {
  const proposal = await findProposal(id);
  if (proposal) return proposal;
  throw new UserError(`There is no proposal "${id}". "pccx copilot list" shows them.`);
}

/** One that cannot be read is reported and passed over. */
export async function allProposals(context: Context): Promise<Proposal[]> {
  const proposals: Proposal[] = [];
  for (const name of await readdir(folder()).catch(() => [])) {
    const proposal = await findProposal(path.basename(name, '.json')).catch((error: Error) =>
      context.note(error.message),
    );
    if (proposal) proposals.push(proposal);
  }
  return proposals;
}

export async function saveProposal(proposal: Proposal): Promise<void> {
  await writeAtomically(fileOf(proposal.id), JSON.stringify(proposal));
}

/** A draft that is there already keeps its edits or its rejection. */
export function enqueue(proposal: Proposal, context: Context): Promise<Proposal> {
  return withQueue(context, async () => {
    const known = await findProposal(proposal.id);
    // An accepted draft comes up again only when its prose has been taken out by other means.
    if (known && known.status !== 'accepted') return known;
    await saveProposal(proposal);
    return proposal;
  });
}

function placeOf({ project, base, module, language, docstringKey }: Proposal): string {
  return JSON.stringify([project, base.file, module, language, docstringKey]);
}

/** Drops the earlier drafts for the same places that the user has neither edited nor decided. */
export function removeSuperseded(latest: readonly Proposal[], context: Context): Promise<void> {
  const ids = new Map(latest.map((proposal) => [placeOf(proposal), proposal.id]));
  return withQueue(context, async () => {
    for (const other of await allProposals(context)) {
      const isSuperseded = (ids.get(placeOf(other)) ?? other.id) !== other.id;
      if (isSuperseded && other.status === 'pending' && !other.isEdited) await rm(fileOf(other.id));
    }
  });
}
