/** What the user can do with a proposal. Only `accept` and `undo` touch the project's files. */
import { realpath, rm, stat } from 'node:fs/promises';
import type { Proposal, Review } from '../../../../schemas/copilot.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Context } from '../../io/context.js';
import { UsageError, UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { acceptance, type Change, reversal } from './change.js';
import { oneLine } from '../text.js';
import { hazardOf } from './code.js';
import { reviewOf } from './review.js';
import { loadProposal, saveProposal, withQueue } from './store.js';
import { slotKey } from './subject.js';

const OWNER_MAY_WRITE = 0o200;

async function write({ file, bytes }: Change, cwd: string): Promise<void> {
  // A rename would replace even a file that version control keeps read-only until it is checked out.
  const mode = (await stat(file).catch(() => undefined))?.mode ?? OWNER_MAY_WRITE;
  if (!(mode & OWNER_MAY_WRITE))
    throw new UserError(`${relativePath(cwd, file)}: it is read-only. Make it writable first.`);
  await (bytes ? writeAtomically(file, bytes) : rm(file, { force: true }));
}

function decide(
  id: string,
  context: Context,
  decision: (proposal: Proposal, cwd: string) => Proposal | Promise<Proposal>,
): Promise<Review> {
  return withQueue(context, async () => {
    const decided = await decision(await loadProposal(id), await realpath(context.cwd));
    await saveProposal(decided);
    return reviewOf(decided, context.cwd);
  });
}

function requirePending({ id, status }: Proposal): void {
  if (status === 'pending') return;
  throw new UserError(`Proposal ${id} has been ${status}. "pccx copilot undo ${id}" reopens it.`);
}

export function accept(id: string, context: Context): Promise<Review> {
  return decide(id, context, async (proposal, cwd) => {
    requirePending(proposal);
    const change = await acceptance(proposal, cwd);
    const { before, after, isNew } = change;
    const accepted: Proposal = {
      ...proposal,
      status: 'accepted',
      applied: { before, after, isNew },
    };
    // The record comes first, so that no crash leaves a change that cannot be undone.
    await saveProposal(accepted);
    try {
      await write(change, cwd);
    } catch (error) {
      await saveProposal(proposal);
      throw error;
    }
    return accepted;
  });
}

export function reject(id: string, context: Context): Promise<Review> {
  return decide(id, context, (proposal) => {
    requirePending(proposal);
    return { ...proposal, status: 'rejected' };
  });
}

/** Puts an accepted or rejected proposal back in the queue. */
export function undo(id: string, context: Context): Promise<Review> {
  return decide(id, context, async (proposal, cwd) => {
    if (proposal.status === 'pending')
      throw new UserError(`Proposal ${id} is still pending, so there is nothing to undo.`);
    if (proposal.applied) await write(await reversal(proposal, proposal.applied, cwd), cwd);
    return { ...proposal, status: 'pending', applied: undefined };
  });
}

/** Each change is `ITEM=TEXT`. */
export function edit(id: string, changes: readonly string[], context: Context): Promise<Review> {
  return decide(id, context, (proposal) => {
    requirePending(proposal);
    const items = proposal.items.map((item) => ({ ...item }));
    for (const change of changes) {
      const item = items.find((each) => change.startsWith(`${slotKey(each)}=`));
      if (!item)
        throw new UsageError(
          `Write ITEM=TEXT, where ITEM is one of ${items.map(slotKey).join(', ')}.`,
        );
      item.text = oneLine(change.slice(slotKey(item).length + 1));
      const hazard = hazardOf(item.text);
      if (hazard)
        throw new UserError(`The text for ${slotKey(item)} is refused: ${hazard}. Reword it.`);
    }
    return { ...proposal, items, isEdited: true };
  });
}
