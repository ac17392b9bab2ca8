import type { Review } from '../../../schemas/copilot.js';
import type { Context } from '../io/context.js';
import { UsageError } from '../io/errors.js';
import { hasErrors } from '../io/severity.js';
import { streamCommand, type ValueCommand, valueCommand } from './command.js';
import { explainCommand, fixCommand, researchCommand, summaryCommand } from './copilot/offline.js';
import { askOptions, projectOptions, proposeOptions } from './copilot/options.js';

const id = {
  type: 'string',
  positional: true,
  required: true,
  placeholder: 'ID',
  help: "The proposal's id",
} as const;

type Decided = Review & { schemaVersion: number };

function decision<const Verb extends 'accept' | 'reject' | 'undo'>(
  verb: Verb,
  summary: string,
  describe: (review: Review) => string,
): ValueCommand<`copilot ${Verb}`, { id: typeof id }, Decided> {
  return valueCommand({
    name: `copilot ${verb}`,
    summary,
    options: { id },
    async run(options, context: Context) {
      const decisions = await import('../copilot/prose/decisions.js');
      return { schemaVersion: 1, ...(await decisions[verb](options.id, context)) };
    },
    view: (review) => [{ type: 'text', text: describe(review) }],
  });
}

export const copilotCommands = [
  summaryCommand,
  explainCommand,
  fixCommand,
  researchCommand,

  valueCommand({
    name: 'copilot consent',
    summary: 'Show what would be sent to the model, and agree to it for a project',
    options: {
      ...projectOptions,
      agree: { type: 'boolean', help: 'Agree, for this project and this address' },
      revoke: { type: 'boolean', help: 'Take the agreement back' },
    },
    async run(options, { cwd }) {
      if (options.agree && options.revoke)
        throw new UsageError('Give --agree or --revoke, not both.');
      const { loadModelSettings } = await import('../copilot/model/settings.js');
      const { giveConsent, modelStatus, revokeConsent } =
        await import('../copilot/model/consent.js');
      const settings = await loadModelSettings(options, cwd);
      if (options.agree) await giveConsent(settings);
      if (options.revoke) await revokeConsent(settings);
      return { schemaVersion: 1, ...(await modelStatus(settings, cwd)) };
    },
    view: async (status) => (await import('./copilot/views.js')).statusView(status),
  }),

  streamCommand({
    name: 'copilot ask',
    summary: 'Ask a model about the trace and the design',
    options: askOptions,
    async *run(options, context) {
      yield* (await import('./copilot/ask.js')).ask(options, context);
    },
  }),

  valueCommand({
    name: 'copilot propose',
    summary: 'Have a model draft doc comments, for you to review',
    options: proposeOptions,
    run: async (options, context) =>
      (await import('../copilot/prose/propose.js')).propose(options, context),
    view: async (result, { dryRun }) =>
      (await import('./copilot/views.js')).proposedView(result, dryRun),
    failed: ({ diagnostics }) => hasErrors(diagnostics),
  }),

  valueCommand({
    name: 'copilot list',
    summary: 'Show the proposals that wait for review, as diffs',
    options: {
      ...projectOptions,
      all: { type: 'boolean', help: 'Also those accepted or rejected' },
    },
    async run(options, context) {
      const { listReviews } = await import('../copilot/prose/review.js');
      return { schemaVersion: 1, proposals: await listReviews(options, context) };
    },
    view: async ({ proposals }) => (await import('./copilot/views.js')).queueView(proposals),
  }),

  valueCommand({
    name: 'copilot edit',
    summary: 'Reword a proposal before accepting it',
    options: {
      id,
      changes: {
        type: 'string',
        positional: true,
        many: true,
        required: true,
        placeholder: 'ITEM=TEXT',
        help: 'ITEM is module, port:NAME, parameter:NAME or fsm:REGISTER; no text leaves it out',
      },
    },
    async run(options, context): Promise<Decided> {
      const { edit } = await import('../copilot/prose/decisions.js');
      return { schemaVersion: 1, ...(await edit(options.id, options.changes, context)) };
    },
    view: async (review) => (await import('./copilot/views.js')).reviewView(review),
  }),

  decision(
    'accept',
    'Write a proposal to its file',
    (review) => `Wrote ${review.file}. "pccx copilot undo ${review.id}" takes it back.`,
  ),
  decision('reject', 'Take a proposal out of the queue', (review) => `Rejected ${review.id}.`),
  decision(
    'undo',
    'Take back an acceptance or a rejection',
    (review) => `${review.id} is pending again, and its prose is not in ${review.file}.`,
  ),
] as const;
