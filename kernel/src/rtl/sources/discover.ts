/** Works out which files make up a design, from the options, `pccx.toml` and file lists. */
import { existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { asUserError, UsageError, UserError } from '../../io/errors.js';
import { matchPaths } from '../../io/glob.js';
import { didYouMean } from '../../io/nearest.js';
import { isInside, relativePath } from '../../io/paths.js';
import { loadProject, type Project } from '../../io/project.js';
import { compareText } from '../../io/words.js';
import { LIMITS } from '../limits.js';
import { type Inputs, readFileList } from './file-list.js';

export interface IngestOptions {
  paths?: readonly string[];
  include?: readonly string[];
  define?: readonly string[];
  fileList?: readonly string[];
  top?: readonly string[];
  encoding?: string;
  noCache?: boolean;
}

/** Paths are absolute. */
export interface Discovery {
  project: Project;
  /** Everything that `pccx.toml` lists as a source is read. */
  isWholeProject: boolean;
  /** In the order of compilation. A file that was named, not found in a folder, `isListed`. */
  sources: { file: string; isListed: boolean }[];
  /** Files in the given folders that are only read when something includes them. */
  headers: string[];
  includes: string[];
  defines: string[];
  lists: string[];
  diagnostics: Diagnostic[];
}

const SOURCE = /\.(?:sv|v|svp|vp|vlog|verilog)$/i;
const HEADER = /\.(?:svh|vh|svi|inc|h|def)$/i;
const FILE_LIST = /\.(?:f|flist|vf|vc)$/i;
const NEVER_SOURCES = /^(?:\..+|node_modules|obj_dir|__MACOSX)$/;

/** A source, a header or a file list, by its name. */
export function isDesignFile(file: string): boolean {
  return [SOURCE, HEADER, FILE_LIST].some((ending) => ending.test(file));
}

function requirePath(file: string, cwd: string, origin: string): void {
  if (existsSync(file)) return;
  const folder = path.dirname(file);
  const siblings = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder)
    : [];
  const hint = didYouMean(path.basename(file), siblings) || ' Check the path.';
  throw new UserError(`${relativePath(cwd, file)}${origin}: no such file or folder.${hint}`);
}

/** A name that is no pattern, or that matches nothing, stands for itself. */
function expandGlob(base: string, name: string): string[] {
  const literal = path.resolve(base, name);
  const matches = name.includes('*') && !existsSync(literal) ? matchPaths(name, base) : [];
  return matches.length > 0 ? matches.map((each) => path.resolve(base, each)) : [literal];
}

/** Tells the paths that `excludes` names, or with `orBelow` also those in a folder that it names. */
function excludedBy({ config, root }: Project, orBelow = false): (file: string) => boolean {
  const globs = (config.excludes ?? [])
    .map((glob) => glob.replace(/\/$/, ''))
    .flatMap((glob) => [glob, `**/${glob}`]);
  const below = orBelow ? globs.map((glob) => `${glob}/**`) : [];
  const isMatch = picomatch([...globs, ...below], { dot: true });
  return (file) => isMatch(relativePath(root, file));
}

/** A link to a folder above itself would bring in far more than was asked for. */
function leadsUp(link: string): boolean {
  return existsSync(link) && isInside(realpathSync(link), realpathSync(path.dirname(link)));
}

/** A file-system error as a diagnostic's message, which does not repeat the path. */
export function leftOutBecause({ message }: UserError): string {
  return `Left out${message.slice(message.lastIndexOf(': '))}`;
}

class Walk {
  readonly sources: Discovery['sources'] = [];
  readonly headers: string[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly cwd: string,
    private readonly isExcluded: (file: string) => boolean,
    private readonly diagnostics: Diagnostic[],
  ) {}

  add(file: string, isListed: boolean): void {
    if (this.isExcluded(file)) return;
    try {
      this.visit(file, statSync(file), isListed);
    } catch (error) {
      const problem = asUserError(error);
      if (!problem || error instanceof UserError || isListed) throw error;
      this.diagnostics.push({
        severity: 'warning',
        code: 'unreadable',
        file: relativePath(this.cwd, file),
        line: null,
        message: leftOutBecause(problem),
      });
    }
  }

  private visit(file: string, stats: Stats, isListed: boolean): void {
    // Links may form a ring, or lead to a file that is already there.
    const identity = stats.ino ? `${stats.dev}:${stats.ino}` : realpathSync(file);
    if (this.seen.has(identity)) return;
    this.seen.add(identity);
    if (this.seen.size > LIMITS.files) {
      throw new UserError(
        `${relativePath(this.cwd, file)}: the design has more than the limit of ${LIMITS.files} files and folders. Give a narrower path.`,
      );
    }
    if (stats.isDirectory()) {
      const entries = readdirSync(file, { withFileTypes: true }).sort(
        (left, right) =>
          Number(left.isSymbolicLink()) - Number(right.isSymbolicLink()) ||
          compareText(left.name, right.name),
      );
      for (const entry of entries) {
        const isWanted = !entry.isFile() || SOURCE.test(entry.name) || HEADER.test(entry.name);
        const child = path.join(file, entry.name);
        if (!isWanted || NEVER_SOURCES.test(entry.name)) continue;
        if (!entry.isSymbolicLink() || !leadsUp(child)) this.add(child, false);
      }
    } else if (!stats.isFile()) return;
    else if (HEADER.test(file) && !isListed) this.headers.push(file);
    else if (isListed || SOURCE.test(file)) this.sources.push({ file, isListed });
  }
}

export async function discover(options: IngestOptions, cwd: string): Promise<Discovery> {
  const given = [...(options.paths ?? []), ...(options.fileList ?? [])];
  const project = await loadProject(cwd, given);
  const { config, root } = project;
  const resolve = (base: string, names: readonly string[] = [], origin: string = ''): string[] => {
    const files = names.flatMap((name) => expandGlob(base, name));
    for (const file of files) requirePath(file, cwd, origin);
    return files;
  };
  const configured = (): string[] => {
    const spelledOut = new Set(config.sources?.map((name) => path.resolve(root, name)));
    const isExcluded = excludedBy(project, true);
    return resolve(root, config.sources, ' (a source in pccx.toml)').filter(
      (file) => spelledOut.has(file) || !isExcluded(file),
    );
  };
  const named = given.length > 0 ? resolve(cwd, options.paths) : configured();
  const lists = resolve(cwd, options.fileList);
  if (named.length + lists.length === 0) {
    throw new UsageError(
      'No sources are given. Name a file or folder, or list `sources` in pccx.toml.',
    );
  }
  const includes = [
    ...resolve(cwd, options.include),
    ...resolve(root, config.includes, ' (an include folder in pccx.toml)'),
  ];
  const inputs: Inputs = {
    paths: [],
    includes,
    defines: [...(config.defines ?? [])],
    lists: [],
    diagnostics: [],
  };
  for (const file of [...lists, ...named]) {
    if (lists.includes(file) || (FILE_LIST.test(file) && statSync(file).isFile()))
      await readFileList(file, cwd, inputs);
    else inputs.paths.push(file);
  }
  const isExcluded = excludedBy(project);
  const walk = new Walk(
    cwd,
    (file) => !named.includes(file) && isExcluded(file),
    inputs.diagnostics,
  );
  for (const file of inputs.paths) walk.add(file, true);
  if (walk.sources.length + walk.headers.length === 0) {
    const where = [...lists, ...named].map((file) => relativePath(cwd, file)).join(', ');
    const causes = inputs.diagnostics
      .slice(0, 5)
      .map(({ file, line, message }) => `\n${file}${line ? `:${line}` : ''}: ${message}`);
    throw new UserError(
      `${where}: no SystemVerilog files (.sv, .v) here. Give the folder that holds them.${causes.join('')}`,
    );
  }
  const defines = [...inputs.defines, ...(options.define ?? [])];
  const isCovered = (source: string): boolean =>
    [...named, ...lists].some((each) => isInside(each, path.resolve(root, source)));
  const isWholeProject = given.length === 0 || (config.sources ?? ['.']).every(isCovered);
  return {
    ...inputs,
    project,
    isWholeProject,
    sources: walk.sources,
    headers: walk.headers,
    defines,
  };
}
