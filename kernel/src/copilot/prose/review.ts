/** A proposal as a person reviews it: its diff, its flags and what stands in its way. */
import { realpath } from 'node:fs/promises';
import { formatPatch, OMIT_HEADERS, type StructuredPatchHunk, structuredPatch } from 'diff';
import type { DiffRow, Proposal, Review } from '../../../../schemas/copilot.js';
import type { Context } from '../../io/context.js';
import { asUserError } from '../../io/errors.js';
import { isInside, relativePath } from '../../io/paths.js';
import { compareText } from '../../io/words.js';
import { findProject, type ProjectOptions } from '../model/settings.js';
import { acceptance, type Change, targetOf } from './change.js';
import { unknownNames } from './check.js';
import { allProposals } from './store.js';
import { slotKey } from './subject.js';

function sideBySide(hunks: readonly StructuredPatchHunk[]): DiffRow[] {
  const rows: DiffRow[] = [];
  for (const { lines } of hunks) {
    if (rows.length > 0) rows.push({ before: null, after: null, kind: 'gap' });
    let unpaired: DiffRow[] = [];
    for (const line of lines) {
      const sign = line[0];
      const text = line.slice(1).trimEnd();
      if (sign === ' ') {
        rows.push({ before: text, after: text, kind: 'same' });
        unpaired = [];
      } else if (sign === '-') {
        rows.push({ before: text, after: null, kind: 'changed' });
        unpaired.push(rows.at(-1)!);
      } else if (sign === '+') {
        const partner = unpaired.shift();
        if (partner) partner.after = text;
        else rows.push({ before: null, after: text, kind: 'changed' });
      }
    }
  }
  return rows;
}

export async function reviewOf(proposal: Proposal, workingFolder: string): Promise<Review> {
  const { id, module, model, language, status, items, dropped } = proposal;
  const cwd = await realpath(workingFolder);
  const file = relativePath(cwd, targetOf(proposal));
  let change: Pick<Change, 'before' | 'after' | 'isNew'> = { before: '', after: '', isNew: false };
  let obstacle: string | null = null;
  try {
    change = proposal.applied ?? (await acceptance(proposal, cwd));
  } catch (error) {
    const expected = asUserError(error);
    if (!expected) throw error;
    obstacle = expected.message;
  }
  const asLines = (text: string): string => text.replace(/\r(?!\n)/g, '\n');
  const before = change.isNew ? '' : asLines(change.before);
  const patch = structuredPatch(file, file, before, asLines(change.after), '', '', { context: 2 });
  return {
    id,
    module,
    model,
    language,
    status,
    file,
    items: items.map((item) => ({ key: slotKey(item), present: item.present, text: item.text })),
    flags: [...dropped, ...unknownNames(proposal)],
    obstacle,
    diff: obstacle ? '' : `--- ${file}\n+++ ${file}\n${formatPatch(patch, OMIT_HEADERS)}`,
    rows: sideBySide(patch.hunks),
  };
}

/** The proposals of this project, and of the projects below the working folder. */
export async function listReviews(
  options: ProjectOptions & { all: boolean },
  context: Context,
): Promise<Review[]> {
  const { project } = await findProject(options, context.cwd);
  const here = await realpath(context.cwd);
  const proposals = (await allProposals(context))
    .filter((each) => each.project === project || isInside(here, each.project))
    .filter(({ status }) => options.all || status === 'pending')
    .sort(
      (left, right) => compareText(left.module, right.module) || compareText(left.id, right.id),
    );
  const reviews: Review[] = [];
  for (const proposal of proposals) reviews.push(await reviewOf(proposal, here));
  return reviews;
}
