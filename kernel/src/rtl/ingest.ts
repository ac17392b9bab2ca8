import path from 'node:path';
import { type Design, DESIGN_SCHEMA_VERSION, type DesignUnit } from '../../../schemas/design.js';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import type { Context } from '../io/context.js';
import { UserError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { checkEncoding } from '../io/text.js';
import { compareText } from '../io/words.js';
import { compile } from './compile.js';
import { mergeDocstrings } from './docs/docstrings.js';
import { link } from './link.js';
import { discover, type IngestOptions } from './sources/discover.js';
import { SourceSet } from './sources/source-set.js';
import { unitsOf } from './units.js';

export type { IngestOptions };

/** These say the same wherever the missing thing is used, so its first use stands for all. */
const REPORTED_ONCE = new Set([
  'missing-include',
  'undefined-macro',
  'missing-package',
  'missing-module',
]);

export function sortDiagnostics(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (left, right) =>
      compareText(left.file ?? '', right.file ?? '') ||
      (left.line ?? 0) - (right.line ?? 0) ||
      (left.column ?? 0) - (right.column ?? 0),
  );
}

function withoutRepeats(diagnostics: Diagnostic[]): Diagnostic[] {
  const seen = new Set<string>();
  return sortDiagnostics(diagnostics).filter(({ code, file, line, message }) => {
    const key = REPORTED_ONCE.has(code) ? message : `${file}:${line}:${message}`;
    return !seen.has(key) && seen.add(key);
  });
}

async function build(
  sources: SourceSet,
  options: Pick<IngestOptions, 'top' | 'noCache'> & { mayLackTops?: boolean },
  context: Context,
): Promise<Design> {
  const linked = link(
    await compile(sources, options, context),
    options.top ?? [],
    options.mayLackTops,
  );
  return {
    schemaVersion: DESIGN_SCHEMA_VERSION,
    files: sources.files.toSorted((left, right) => compareText(left.path, right.path)),
    ...linked,
    diagnostics: withoutRepeats([...sources.diagnostics, ...linked.diagnostics]),
  };
}

/** Reads a design. Bad paths and options throw a `UserError`; faults in the sources are diagnostics. */
export async function ingest(options: IngestOptions, context: Context): Promise<Design> {
  const discovery = await discover(options, context.cwd);
  const { config, root } = discovery.project;
  const encoding = checkEncoding(options.encoding ?? config.encoding);
  const top = options.top?.length ? options.top : config.top;
  const mayLackTops = top === config.top && !discovery.isWholeProject;
  const design = await build(
    new SourceSet(discovery, context.cwd, { encoding, unsaved: context.unsaved }),
    { ...options, top, mayLackTops },
    context,
  );
  await mergeDocstrings(design, root, context.cwd, discovery.isWholeProject);
  return {
    ...design,
    diagnostics: sortDiagnostics([...discovery.diagnostics, ...design.diagnostics]),
  };
}

/** Reads a snippet as if it were the file `name` in the working folder. */
export async function ingestText(text: string, name: string, context: Context): Promise<Design> {
  const file = path.resolve(context.cwd, name);
  const sources = new SourceSet(
    { sources: [{ file, isListed: true }], headers: [], includes: [], defines: [] },
    context.cwd,
    { unsaved: new Map([[file, text]]) },
  );
  return build(sources, { noCache: true }, context);
}

/** The module, interface or package with this id or name. Of several with one name, the first. */
export function findUnit(design: Design, name: string): DesignUnit {
  const units = unitsOf(design);
  const unit = units.find(({ id }) => id === name) ?? units.find((each) => each.name === name);
  if (unit) return unit;
  const hint =
    didYouMean(
      name,
      units.map((each) => each.name),
    ) || ' `pccx ingest` lists the modules.';
  throw new UserError(`The design has no module, interface or package "${name}".${hint}`);
}
