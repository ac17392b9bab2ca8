import type { ModelStatus, Review } from '../../../../schemas/copilot.js';
import type { View } from '../../../../schemas/view.js';
import { previewRequest } from '../../copilot/model/preview.js';
import { HOW_TO_ADD_KEY } from '../../copilot/model/settings.js';
import { describeEstimate, describeUsage } from '../../copilot/model/tokens.js';
import type { Proposed } from '../../copilot/prose/propose.js';
import { withoutControls } from '../../copilot/text.js';

export function reviewView({ id, module, file, status, flags, obstacle, diff }: Review): View {
  const remarks = [...flags.map((flag) => `Check: ${flag}`), ...(obstacle ? [obstacle] : [])];
  return [
    { type: 'heading', level: 3, text: `${id}  ${module}, in ${file} (${status})` },
    ...(remarks.length > 0 ? [{ type: 'text' as const, text: remarks.join('\n') }] : []),
    ...(diff ? [{ type: 'code' as const, language: 'diff', text: withoutControls(diff) }] : []),
  ];
}

export function queueView(reviews: readonly Review[]): View {
  if (reviews.length === 0) return [{ type: 'text', text: 'No proposal is waiting.' }];
  const text =
    'Decide with "pccx copilot accept ID", "edit ID ITEM=TEXT", "reject ID" or "undo ID".';
  return [...reviews.flatMap(reviewView), { type: 'text', text }];
}

export function proposedView(result: Proposed, isDryRun: boolean): View {
  const { address, requests, proposals, diagnostics, estimate, cached, usage } = result;
  const remarks = { type: 'diagnostics' as const, items: diagnostics };
  if (estimate.requests + cached === 0) {
    const text =
      'There is nothing to draft. --rewrite replaces a description where it stands, so give --into source for comments and --into docstrings for docstrings.toml.';
    return [remarks, { type: 'text', text }];
  }
  if (!isDryRun)
    return [remarks, ...queueView(proposals), { type: 'text', text: describeUsage(usage) }];
  return [
    remarks,
    ...requests.map((request) => ({
      type: 'code' as const,
      text: previewRequest(request, address),
    })),
    { type: 'text', text: `${describeEstimate(result)} Nothing was sent.` },
  ];
}

export function statusView({
  project,
  address,
  model,
  hasKey,
  hasConsent,
  disclosure,
}: ModelStatus): View {
  const subject = project === '.' ? 'this project' : project;
  const lines = [
    `The model is ${model}, at ${address}.`,
    ...disclosure.map((line) => `- ${line}`),
    hasConsent
      ? `You have agreed to this for ${subject}. Add --revoke to take that back.`
      : `You have not agreed to this for ${subject}. Add --agree to do so; --dry-run on either command prints its request.`,
    ...(hasKey ? [] : [`There is no key. ${HOW_TO_ADD_KEY}`]),
  ];
  return [{ type: 'text', text: lines.join('\n') }];
}
