import { stat } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Basis } from '../../../schemas/finding.js';
import type { Context } from '../io/context.js';
import { errorMessage, UsageError, UserError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import type { Analyzer } from './analyzer.js';
import { edgeAnalyzers } from './edge/index.js';
import { gpuAnalyzers } from './gpu/index.js';
import { jobAnalyzers } from './job/index.js';
import { npuAnalyzers } from './npu/index.js';
import { spanTotals } from './span-totals.js';
import { waveformAnalyzers } from './waveform/index.js';

/** Findings of one severity come in this order. */
export const builtInAnalyzers: readonly Analyzer[] = [
  ...npuAnalyzers,
  ...waveformAnalyzers,
  ...jobAnalyzers,
  ...gpuAnalyzers,
  spanTotals,
  ...edgeAnalyzers,
];

/** What a user must give; the rest has defaults. */
export type UserAnalyzer = Pick<Analyzer, 'id' | 'run'> & Partial<Analyzer>;

/** `origin` says in an error where the analyzer came from. */
export function checkedAnalyzer(given: UserAnalyzer, origin: string): Analyzer {
  const { id, run, basis = 'measured' } = (given ?? {}) as Partial<Analyzer>;
  const refuse = (problem: string): UserError => new UserError(`${origin}: ${problem}.`);
  if (typeof id !== 'string' || !/^[a-z]\w*$/.test(id))
    throw refuse('an analyzer needs a snake_case `id`');
  if (typeof run !== 'function') throw refuse(`analyzer "${id}" needs a function \`run\``);
  if (!Basis.safeParse(basis).success)
    throw refuse(`\`basis\` must be one of ${Basis.options.join(', ')}`);
  if (builtInAnalyzers.some((analyzer) => analyzer.id === id))
    throw refuse(`"${id}" is built in. Choose another id`);
  return { title: id, description: '', ...given, basis };
}

/** The analyzers in a JavaScript module's default export: one, or a list. */
export async function loadAnalyzers(file: string, cwd: string): Promise<Analyzer[]> {
  const absolute = path.resolve(cwd, file);
  // The query makes a kernel load the module again once it has been edited.
  const url = `${pathToFileURL(absolute).href}?${(await stat(absolute)).mtimeMs}`;
  const loaded = (await import(url).catch((error: unknown) => {
    throw new UserError(`${file}: cannot be loaded as a JavaScript module: ${errorMessage(error)}`);
  })) as { default: UserAnalyzer | UserAnalyzer[] };
  return [loaded.default]
    .flat()
    .map((analyzer) => checkedAnalyzer(analyzer, `${file}, default export`));
}

/** The built-in ones, the session's and `loaded`. A later one replaces another of its id. */
export function allAnalyzers(context: Context, loaded: readonly Analyzer[] = []): Analyzer[] {
  const registered = [...(context.analyzers?.values() ?? [])] as Analyzer[];
  const all = [...builtInAnalyzers, ...registered, ...loaded];
  return [...new Map(all.map((each) => [each.id, each])).values()];
}

/** Those named, in registry order; all when none is. */
export function selectAnalyzers(
  analyzers: readonly Analyzer[],
  only: readonly string[],
): Analyzer[] {
  const ids = analyzers.map(({ id }) => id);
  const unknown = only.find((id) => !ids.includes(id));
  if (unknown !== undefined) {
    throw new UsageError(
      `There is no analyzer "${unknown}".${didYouMean(unknown, ids) || ' See "pccx analyzers".'}`,
    );
  }
  return analyzers.filter(({ id }) => only.length === 0 || only.includes(id));
}
