/** Drafts doc comments and puts them in the review queue. It changes nothing in the project. */
import { realpath } from 'node:fs/promises';
import {
  COPILOT_VERSION,
  type Proposal,
  type Review,
  type Usage,
} from '../../../../schemas/copilot.js';
import type { Design, Module } from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { contentHash, readCache, writeCache } from '../../io/cache.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import { readDocstrings } from '../../rtl/docs/docstrings.js';
import { docstringKey } from '../../rtl/docs/slots.js';
import { findUnit, ingest, type IngestOptions } from '../../rtl/ingest.js';
import { AnswerError, BudgetError, ModelClient, type ModelRequest } from '../model/client.js';
import { loadModelSettings, type ModelOptions, type Settings } from '../model/settings.js';
import { describeEstimate } from '../model/tokens.js';
import { checkDraft, namesIn } from './check.js';
import { Draft, type DraftRequest, draftRequest } from './prompt.js';
import { reviewOf } from './review.js';
import { enqueue, ID_LENGTH, removeSuperseded } from './store.js';
import { readSubject, type Subject, type Task } from './subject.js';

export const DRAFT_CACHE = 'drafts-v1';

export interface ProposeOptions extends IngestOptions, ModelOptions, Partial<Task> {
  modules: readonly string[];
  dryRun: boolean;
  yes: boolean;
}

export interface Proposed {
  schemaVersion: 1;
  address: string;
  /** For the modules that are not cached. */
  estimate: Usage;
  usage: Usage;
  cached: number;
  /** In a dry run, what would be sent. */
  requests: ModelRequest[];
  proposals: Review[];
  diagnostics: Diagnostic[];
}

interface Assignment extends DraftRequest {
  subject: Subject;
  cachedDraft: Draft | undefined;
}

function remark(
  severity: Diagnostic['severity'],
  code: string,
  module: Module,
  text: string,
): Diagnostic {
  return {
    severity,
    code,
    file: module.file,
    line: module.line,
    message: `${module.name}: ${text}`,
  };
}

function chooseModules(design: Design, names: readonly string[]): Module[] {
  if (design.modules.length === 0)
    throw new UserError('The design has no module. Name its sources with --design PATH.');
  const chosen = names.map((name) => {
    const unit = findUnit(design, name);
    if ('fsms' in unit) return unit;
    throw new UserError(`${unit.name} is not a module. Only modules can be drafted.`);
  });
  return names.length > 0 ? [...new Set(chosen)] : design.modules;
}

function parseDraft(answer: string): Draft {
  try {
    return Draft.parse(JSON.parse(answer));
  } catch (cause) {
    throw new AnswerError(
      'The answer is not in the form asked for. Try again, or give another --model.',
      { cause },
    );
  }
}

class Drafting {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly design: Design,
    private readonly task: Task,
    private readonly settings: Settings,
    private readonly options: ProposeOptions,
    private readonly context: Context,
  ) {}

  async plan(): Promise<Assignment[]> {
    const { design, task, settings, options, context } = this;
    const assignments: Assignment[] = [];
    for (const module of chooseModules(design, options.modules)) {
      context.signal.throwIfAborted();
      const subject = await readSubject(module, design, task, settings.project, context.cwd);
      if (!subject) {
        const text = 'its header is not on a line of its own in this file, so it is not drafted.';
        this.diagnostics.push(remark('warning', 'draft-no-source', module, text));
      } else if (subject.slots.length > 0) assignments.push(this.assignmentFor(subject));
    }
    return assignments;
  }

  /** A failure that the next module would meet too ends the run. What is done by then is kept. */
  async run(
    assignments: readonly Assignment[],
    client: ModelClient | undefined,
  ): Promise<Proposal[]> {
    const proposals: Proposal[] = [];
    let sender = client;
    for (const [done, assignment] of assignments.entries()) {
      const { module } = assignment.subject;
      this.context.progress({ label: `Drafting ${module.name}`, done, total: assignments.length });
      try {
        const draft =
          assignment.cachedDraft ?? (sender && (await this.fetchDraft(assignment, sender)));
        if (draft)
          proposals.push(await enqueue(await this.proposalOf(assignment, draft), this.context));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const left = assignments.slice(done + 1).filter(({ cachedDraft }) => !cachedDraft).length;
        if (!(error instanceof AnswerError)) sender = undefined;
        const rest = sender || left === 0 ? '' : ` Not sent: ${count(left, 'other module')}.`;
        const code = error instanceof BudgetError ? 'over-budget' : 'draft-failed';
        this.diagnostics.push(remark('error', code, module, error.message + rest));
      }
    }
    await removeSuperseded(proposals, this.context);
    return proposals;
  }

  private assignmentFor(subject: Subject): Assignment {
    const request = draftRequest(subject, this.task.language, this.settings.model);
    const later = subject.slots.length - request.slots.length;
    if (later > 0) {
      const text = `${count(later, 'item')} did not fit. Accept this draft, and propose again.`;
      this.diagnostics.push(remark('info', 'draft-partial', subject.module, text));
    }
    const stored = this.options.noCache ? undefined : readCache(DRAFT_CACHE, request.cacheKey);
    return { ...request, subject, cachedDraft: Draft.safeParse(stored).data };
  }

  private async fetchDraft(assignment: Assignment, client: ModelClient): Promise<Draft> {
    const draft = parseDraft(await client.complete(assignment.request, assignment.outputTokens));
    if (!this.options.noCache) writeCache(DRAFT_CACHE, assignment.cacheKey, draft);
    return draft;
  }

  private async proposalOf({ subject, slots }: Assignment, draft: Draft): Promise<Proposal> {
    const { project, model } = this.settings;
    const { module, base } = subject;
    const content = {
      project,
      module: module.name,
      model,
      language: this.task.language,
      docstringKey: this.task.into === 'source' ? null : await this.tableOf(module),
      base,
      ...checkDraft(draft, module, slots),
    };
    return {
      version: COPILOT_VERSION,
      id: contentHash(JSON.stringify(content)).slice(0, ID_LENGTH),
      status: 'pending',
      isEdited: false,
      names: namesIn(subject),
      ...content,
    };
  }

  private async tableOf(module: Module): Promise<string> {
    const root = this.settings.project;
    const cwd = await realpath(this.context.cwd);
    return docstringKey(
      module,
      this.design,
      root,
      cwd,
      (await readDocstrings(root, cwd))?.docstrings,
    );
  }
}

export async function propose(options: ProposeOptions, context: Context): Promise<Proposed> {
  const settings = await loadModelSettings(options, context.cwd);
  const language = options.language ?? settings.config.language ?? 'en';
  const into =
    options.into ?? settings.config.into ?? (language === 'en' ? 'source' : 'docstrings');
  const task = { language, into, rewrite: options.rewrite ?? false };
  const drafting = new Drafting(await ingest(options, context), task, settings, options, context);
  const assignments = await drafting.plan();
  const unsent = assignments.filter(({ cachedDraft }) => !cachedDraft);
  const result: Proposed = {
    schemaVersion: 1,
    address: settings.address,
    estimate: {
      inputTokens: sumOf(unsent, (assignment) => assignment.inputTokens),
      outputTokens: sumOf(unsent, (assignment) => assignment.outputTokens),
      requests: unsent.length,
    },
    usage: { inputTokens: 0, outputTokens: 0, requests: 0 },
    cached: assignments.length - unsent.length,
    requests: [],
    proposals: [],
    diagnostics: drafting.diagnostics,
  };
  if (options.dryRun) return { ...result, requests: unsent.map(({ request }) => request) };

  if (assignments.length > 0)
    context.note(`${describeEstimate(result)} The budget is ${count(settings.budget, 'token')}.`);
  const client =
    unsent.length > 0 ? await ModelClient.open(settings, options.yes, context) : undefined;
  for (const proposal of await drafting.run(assignments, client))
    result.proposals.push(await reviewOf(proposal, context.cwd));
  return { ...result, usage: client?.usage ?? result.usage };
}
