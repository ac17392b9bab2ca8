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
  schemaVersion: number;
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

interface Job extends DraftRequest {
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

  async plan(): Promise<Job[]> {
    const { design, task, settings, options, context } = this;
    const jobs: Job[] = [];
    for (const module of chooseModules(design, options.modules)) {
      context.signal.throwIfAborted();
      const subject = await readSubject(module, design, task, settings.project, context.cwd);
      if (!subject) {
        const text = 'its header is not on a line of its own in this file, so it is not drafted.';
        this.diagnostics.push(remark('warning', 'draft-no-source', module, text));
      } else if (subject.slots.length > 0) jobs.push(await this.jobFor(subject));
    }
    return jobs;
  }

  /** A failure that the next module would meet too ends the run. What is done by then is kept. */
  async run(jobs: readonly Job[], client: ModelClient | undefined): Promise<Proposal[]> {
    const proposals: Proposal[] = [];
    let sender = client;
    for (const [done, job] of jobs.entries()) {
      const { module } = job.subject;
      this.context.progress({ label: `Drafting ${module.name}`, done, total: jobs.length });
      try {
        const draft = job.cachedDraft ?? (sender && (await this.fetchDraft(job, sender)));
        if (draft) proposals.push(await enqueue(await this.proposalOf(job, draft), this.context));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const left = jobs.slice(done + 1).filter(({ cachedDraft }) => !cachedDraft).length;
        if (!(error instanceof AnswerError)) sender = undefined;
        const rest = sender || left === 0 ? '' : ` Not sent: ${count(left, 'other module')}.`;
        const code = error instanceof BudgetError ? 'over-budget' : 'draft-failed';
        this.diagnostics.push(remark('error', code, module, error.message + rest));
      }
    }
    await removeSuperseded(proposals, this.context);
    return proposals;
  }

  private async jobFor(subject: Subject): Promise<Job> {
    const request = draftRequest(subject, this.task.language, this.settings.model);
    const later = subject.slots.length - request.slots.length;
    if (later > 0) {
      const text = `${count(later, 'item')} did not fit. Accept this draft, and propose again.`;
      this.diagnostics.push(remark('info', 'draft-partial', subject.module, text));
    }
    const stored = this.options.noCache ? undefined : readCache(DRAFT_CACHE, request.cacheKey);
    return { ...request, subject, cachedDraft: Draft.safeParse(stored).data };
  }

  private async fetchDraft(job: Job, client: ModelClient): Promise<Draft> {
    const draft = parseDraft(await client.complete(job.request, job.outputTokens));
    if (!this.options.noCache) writeCache(DRAFT_CACHE, job.cacheKey, draft);
    return draft;
  }

  private async proposalOf({ subject, slots }: Job, draft: Draft): Promise<Proposal> {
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
  const jobs = await drafting.plan();
  const unsent = jobs.filter(({ cachedDraft }) => !cachedDraft);
  const result: Proposed = {
    schemaVersion: COPILOT_VERSION,
    address: settings.address,
    estimate: {
      inputTokens: sumOf(unsent, (job) => job.inputTokens),
      outputTokens: sumOf(unsent, (job) => job.outputTokens),
      requests: unsent.length,
    },
    usage: { inputTokens: 0, outputTokens: 0, requests: 0 },
    cached: jobs.length - unsent.length,
    requests: [],
    proposals: [],
    diagnostics: drafting.diagnostics,
  };
  if (options.dryRun) return { ...result, requests: unsent.map(({ request }) => request) };

  if (jobs.length > 0)
    context.note(`${describeEstimate(result)} The budget is ${count(settings.budget, 'token')}.`);
  const client =
    unsent.length > 0 ? await ModelClient.open(settings, options.yes, context) : undefined;
  for (const proposal of await drafting.run(jobs, client))
    result.proposals.push(await reviewOf(proposal, context.cwd));
  return { ...result, usage: client?.usage ?? result.usage };
}
