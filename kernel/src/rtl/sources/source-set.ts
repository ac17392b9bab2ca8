/** Reads and preprocesses the files of a design. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { SourceFile } from '../../../../schemas/design.js';
import type { Diagnostic, Severity } from '../../../../schemas/diagnostic.js';
import type { Context } from '../../io/context.js';
import { asUserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { decodeText } from '../../io/text.js';
import { LIMITS } from '../limits.js';
import { nearestTo } from '../nearest-file.js';
import { type Macro, macrosFromDefines } from '../preprocess/macros.js';
import { preprocess, type PreprocessorHost } from '../preprocess/preprocessor.js';
import { Source } from '../preprocess/source-map.js';
import { type Discovery, leftOutBecause } from './discover.js';
import { type Footprint, PreparedFile } from './prepared-file.js';

const DECLARES_UNIT =
  /^[ \t]*(?:\(\*.*\*\)\s*)?(?:module|macromodule|interface|package)\s+[\w`\\]/m;
/** How far above a file a header is looked for, once all the usual places have failed. */
const NEARBY_LEVELS = 3;

/** A header that nothing includes is left out, unless the sources use a unit that only it declares. */
function isNeeded(header: Source, sources: readonly string[]): boolean {
  return [...header.text.matchAll(/^[ \t]*(module|interface|package)\s+(\w+)/gm)].some(
    ([, keyword, name]) => {
      const use = new RegExp(`^(?:(?!//).)*\\b${name}${keyword === 'package' ? '::' : '\\b'}`, 'm');
      const declaration = new RegExp(`^\\s*${keyword}\\s+${name}\\b`, 'm');
      const mentions = sources.filter((text) => text.includes(name!));
      return (
        sources.length === 0 ||
        (mentions.some((text) => use.test(text)) &&
          !mentions.some((text) => declaration.test(text)))
      );
    },
  );
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = 0; at < text.length; at = text.indexOf('\n', at) + 1 || text.length) lines++;
  return lines;
}

export class SourceSet implements PreprocessorHost {
  readonly files: SourceFile[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly loaded = new Map<string, Source | undefined>();
  private readonly resolved = new Map<string, Source | undefined>();
  private readonly known: string[];
  private readonly predefined: Map<string, Macro>;
  private definers: Map<string, Source[]> | undefined;
  private readonly exported = new Map<Source, Map<string, Macro>>();

  constructor(
    private readonly discovery: Pick<Discovery, 'sources' | 'headers' | 'includes' | 'defines'>,
    private readonly cwd: string,
    private readonly options: Pick<Context, 'unsaved'> & { encoding?: string } = {},
  ) {
    this.known = [...discovery.sources.map(({ file }) => file), ...discovery.headers];
    this.predefined = macrosFromDefines(discovery.defines);
  }

  /** How many sources there are, apart from headers. */
  get count(): number {
    return this.discovery.sources.length;
  }

  private add(file: string, text: string, encoding: string = 'utf-8'): Source {
    // Old Macintosh line ends; the length stays, and so do all offsets.
    const source = new Source(relativePath(this.cwd, file), text.replace(/\r(?!\n)/g, '\n'));
    this.files.push({ path: source.path, encoding, lines: countLines(source.text) });
    this.loaded.set(file, source);
    return source;
  }

  private load(file: string): Source | undefined {
    if (this.loaded.has(file)) return this.loaded.get(file);
    this.loaded.set(file, undefined);
    const report = (severity: Severity, code: string, message: string): undefined =>
      void this.diagnostics.push({
        severity,
        code,
        file: relativePath(this.cwd, file),
        line: null,
        message,
      });
    const unsaved = this.options.unsaved?.get(file);
    try {
      if ((unsaved?.length ?? statSync(file).size) > LIMITS.fileBytes) {
        return report(
          'warning',
          'limit',
          `Left out: larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB, as netlists are. Exclude it in pccx.toml, or give a stub.`,
        );
      }
      if (unsaved !== undefined) return this.add(file, unsaved);
      const { text, encoding, assumed } = decodeText(readFileSync(file), this.options.encoding);
      if (text.includes('\0'))
        return report(
          'warning',
          'encrypted',
          'Left out: this is encrypted or binary, not text. Exclude it in pccx.toml, or give a stub.',
        );
      if (assumed)
        report(
          'info',
          'encoding',
          `Not valid UTF-8; read as ${encoding === 'utf-8' ? 'that, with the stray bytes replaced' : encoding}. If that is wrong, give --encoding or set \`encoding\` in pccx.toml.`,
        );
      return this.add(file, text, encoding);
    } catch (error) {
      const problem = asUserError(error);
      if (!problem) throw error;
      return report('error', 'unreadable', leftOutBecause(problem));
    }
  }

  findInclude(spelled: string, from: Source): Source | undefined {
    const name = spelled.replaceAll('\\', '/');
    const folder = path.dirname(path.resolve(this.cwd, from.path));
    const key = `${folder}\n${name}`;
    if (this.resolved.has(key)) return this.resolved.get(key);
    const under = (folders: string[]): string | undefined =>
      folders
        .map((each) => path.resolve(each, name))
        .find((file) => existsSync(file) && statSync(file).isFile());
    const ending = `/${name.replace(/^(\.\.?\/)+/, '')}`.toLowerCase();
    const among = (): string | undefined =>
      nearestTo(
        `${folder}/`,
        this.known.filter((each) => each.toLowerCase().endsWith(ending)),
        String,
      );
    const above = Array.from({ length: NEARBY_LEVELS + 1 }, (_, level) =>
      path.join(folder, '../'.repeat(level)),
    );
    const file =
      under([folder, ...this.discovery.includes]) ??
      among() ??
      under([
        this.cwd,
        ...above.flatMap((each) => [path.join(each, 'include'), path.join(each, 'inc')]),
      ]);
    this.resolved.set(key, file === undefined ? undefined : this.load(file));
    return this.resolved.get(key);
  }

  findMacro(name: string, from: Source): Macro | undefined {
    if (!this.definers) {
      this.definers = new Map();
      for (const source of this.known
        .filter((file) => !file.endsWith('.h'))
        .flatMap((file) => this.load(file) ?? [])) {
        for (const [, defined] of source.text.matchAll(/`define\s+([\w$]+)/g)) {
          this.definers.set(defined!, [...(this.definers.get(defined!) ?? []), source]);
        }
      }
    }
    const others = this.definers.get(name)?.filter((each) => each !== from) ?? [];
    const definer = nearestTo(from.path, others, (each) => each.path);
    if (!definer) return undefined;
    if (!this.exported.has(definer)) {
      this.exported.set(definer, new Map());
      this.exported.set(definer, preprocess(definer, this.predefined, this).macros);
    }
    return this.exported.get(definer)!.get(name);
  }

  /**
   * Each file starts from the same macros: those given, those of files that hold nothing but
   * definitions and that nothing includes, and those of the files listed before it.
   */
  *prepare(earlier?: (source: Source) => Footprint | undefined): Generator<PreparedFile> {
    const sources = this.discovery.sources.flatMap(({ file, isListed }) => {
      const source = this.load(file);
      return source ? [{ source, isListed }] : [];
    });
    const includedNames = new Set(
      sources.flatMap(({ source }) =>
        [...source.text.matchAll(/`include\s*"(?:[^"\n]*\/)?([^"/\n]+)"/g)].map(
          (match) => match[1],
        ),
      ),
    );
    const isIncluded = (source: Source): boolean => includedNames.has(path.basename(source.path));
    const isPrelude = (source: Source): boolean =>
      !isIncluded(source) && source.text.includes('`define') && !DECLARES_UNIT.test(source.text);
    const preludes = sources.filter(({ source }) => isPrelude(source));
    let macros = this.predefined;
    const included = new Set<Source>();
    for (const entry of new Set([...preludes, ...sources])) {
      const { source, isListed } = entry;
      // A fragment makes sense only in the place where it is included.
      if (isIncluded(source) && !DECLARES_UNIT.test(source.text)) continue;
      const prepared = new PreparedFile(source, macros, this, earlier?.(source));
      const { ownMacros } = prepared.footprint;
      for (const each of prepared.included) included.add(each);
      const handsOn = preludes.includes(entry) || (isListed && !isIncluded(source));
      if (handsOn && ownMacros.length > 0) macros = new Map([...macros, ...ownMacros]);
      yield prepared;
    }
    const texts = sources.map(({ source }) => source.text);
    for (const file of this.discovery.headers.filter((each) => /\.s?vh$/i.test(each))) {
      const source = this.load(file);
      if (source && !included.has(source) && isNeeded(source, texts))
        yield new PreparedFile(source, macros, this, earlier?.(source));
    }
  }
}
