import type TS from '@tslab/typescript-for-tslab';
import type { Checked, Problem, Suggestions } from './compiler-protocol.js';
import { toProblem } from './emit.js';
import { ts } from './ts.js';
import { loadTslab } from './tslab.js';

/** tslab puts one line before a cell. */
const PREFIX_LINES = 1;
const CANNOT_FIND_MODULE = 2792;
/** tslab exports every name of a cell, which clashes with an `export` of the cell's own. */
const EXPORTED_TWICE = 2323;
const STRING_KINDS = ['string', 'external module name'];
const NO_CHECK = /^\s*\/\/\s*@ts-nocheck\b/;

/** The compiler's kinds, in the words for which JupyterLab has icons. */
const COMPLETION_TYPES: Record<string, string> = {
  method: 'function',
  const: 'instance',
  let: 'instance',
  var: 'instance',
  alias: 'module',
};

/** The compiler's own advice for a missing module is about options that a notebook does not have. */
function withFix(problem: Problem): Problem {
  if (problem.code !== CANNOT_FIND_MODULE) return problem;
  const specifier = /'(.*?)'/.exec(problem.message)?.[1] ?? '';
  const name = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
  const fix = name
    ? `Check the name, or run "npm install ${name}" in the notebook's folder.`
    : 'Check the path.';
  return { ...problem, message: `Cannot find module '${specifier}'. ${fix}` };
}

/** Checks, completes and describes a cell against the declarations of the cells before it. */
export class Checker {
  private problems: Problem[] = [];
  private source = '';
  private readonly tslab = loadTslab((program, cell) => this.diagnose(program, cell));

  check(declarations: string, source: string): Checked {
    this.source = source;
    const { declOutput } = this.tslab.converter.convert(declarations, source);
    const { problems } = this;
    if (problems.some(({ code }) => code === CANNOT_FIND_MODULE)) this.tslab.forgetResolutions();
    return problems.length > 0 ? { problems } : { problems, declarations: declOutput };
  }

  complete(declarations: string, source: string, offset: number): Suggestions {
    const { candidates, original, ...word } = this.tslab.converter.complete(
      declarations,
      source,
      offset,
    );
    const kinds = new Map(original?.entries.map(({ name, kind }) => [name, String(kind)]));
    // tslab replaces only identifiers, but the text typed in a string is part of its candidates too.
    const isString = [...kinds.values()].some((kind) => STRING_KINDS.includes(kind));
    const inString = isString ? /['"]([^'"\n]*)$/.exec(source.slice(0, offset))?.[1] : undefined;
    const { start, end } =
      inString === undefined ? word : { start: offset - inString.length, end: offset };
    const typed = source.slice(start, offset).toLowerCase();
    const names = candidates.filter((name) => !name.startsWith('__'));
    // Names that only contain what was typed would keep a front end from completing the prefix.
    const prefixed = names.filter((name) => name.toLowerCase().startsWith(typed));
    const items = (prefixed.length > 0 || isString ? prefixed : names).map((text) => {
      const kind = kinds.get(text) ?? '';
      return { text, type: COMPLETION_TYPES[kind] ?? kind };
    });
    return { start, end, items };
  }

  inspect(declarations: string, source: string, offset: number): string | undefined {
    const info = this.tslab.converter.inspect(declarations, source, offset) as
      TS.QuickInfo | undefined;
    return info && this.tslab.printQuickInfo(info);
  }

  private diagnose(program: TS.Program, cell: TS.SourceFile): TS.Diagnostic[] {
    const all = NO_CHECK.test(this.source) ? [] : program.getSemanticDiagnostics(cell);
    // What follows the source is tslab's own list of exports.
    const end = (cell.getLineStarts()[PREFIX_LINES] ?? 0) + this.source.length;
    const errors = all.filter(
      ({ category, code, start = 0 }) =>
        category === ts.DiagnosticCategory.Error && code !== EXPORTED_TWICE && start < end,
    );
    this.problems = errors.map((error) => withFix(toProblem(error, PREFIX_LINES)));
    return errors;
  }
}
