import { analysisOptions } from '../analysis-options.js';
import { language } from '../common-options.js';
import { designFlagOptions, designOptions } from '../design-options.js';
import type { OptionSpecs, OptionValues } from '../options.js';
import { traceFlagOptions, traceOptions } from '../trace-options.js';

const { hardware, set, analyzer } = analysisOptions;
export const analyzerOptions = { hardware, set, analyzer } as const satisfies OptionSpecs;

/** Enough to tell which project is meant. */
export const projectOptions = {
  paths: {
    ...designOptions.paths,
    help: "The project's folder or sources; by default this folder",
  },
  fileList: designOptions.fileList,
} as const satisfies OptionSpecs;

const modelOptions = {
  model: {
    type: 'string',
    placeholder: 'NAME',
    help: 'claude-sonnet-5-5 unless pccx.toml says otherwise',
  },
  budget: {
    type: 'integer',
    placeholder: 'TOKENS',
    least: 1,
    help: 'Most tokens, in and out; 100,000 unless pccx.toml says otherwise',
  },
  dryRun: { type: 'boolean', help: 'Print what would be sent, and send nothing' },
  yes: { type: 'boolean', help: 'Agree to send it, for this run alone' },
} as const satisfies OptionSpecs;

export const summaryOptions = {
  ...traceOptions,
  trace: { ...traceOptions.trace, required: false },
  ...analysisOptions,
} as const satisfies OptionSpecs;

export const explainOptions = {
  id: {
    type: 'string',
    positional: true,
    required: true,
    placeholder: 'ID',
    complete: 'analyzer',
    help: "The analyzer's id",
  },
  ...traceOptions,
  trace: summaryOptions.trace,
  ...analyzerOptions,
} as const satisfies OptionSpecs;

export const proposeOptions = {
  modules: {
    type: 'string',
    positional: true,
    many: true,
    placeholder: 'MODULE',
    complete: 'module',
    help: 'Modules to draft; by default all that lack a description of something',
  },
  ...designFlagOptions,
  language: { ...language, help: 'Language of the drafts' },
  into: {
    type: 'string',
    choices: ['source', 'docstrings'],
    help: 'Where they go; by default English to the source and Korean to docstrings.toml',
  },
  rewrite: { type: 'boolean', help: 'Also redraft what has a description' },
  ...modelOptions,
} as const satisfies OptionSpecs;

/** What a question is about. The model's tools are run with these, and with no other option of `ask`. */
export const askedAboutOptions = {
  ...traceFlagOptions,
  ...analyzerOptions,
  ...designFlagOptions,
} as const satisfies OptionSpecs;

export const askOptions = {
  question: {
    type: 'string',
    positional: true,
    many: true,
    required: true,
    placeholder: 'QUESTION',
    help: 'What to ask',
  },
  ...askedAboutOptions,
  ...modelOptions,
  maxTurns: {
    type: 'integer',
    placeholder: 'TURNS',
    least: 1,
    help: 'Most requests; 8 unless pccx.toml says otherwise',
  },
  earlier: {
    type: 'string',
    many: true,
    placeholder: 'TEXT',
    help: 'Earlier questions and their answers, in turn',
  },
  format: {
    type: 'string',
    choices: ['text', 'jsonl'],
    default: 'text',
    help: 'jsonl keeps the text and the calls apart',
  },
} as const satisfies OptionSpecs;

export type SummaryOptions = OptionValues<typeof summaryOptions>;
export type ExplainOptions = OptionValues<typeof explainOptions>;
export type AskOptions = OptionValues<typeof askOptions>;
