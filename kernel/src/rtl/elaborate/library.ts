/** Lets each file see the packages of the others, and turns a file's syntax into the IR. */
import type { Interface, Module, Package } from '../../../../schemas/design.js';
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { errorMessage } from '../../io/errors.js';
import { Comments } from '../comments/attach.js';
import { bindItems } from '../constants/bind.js';
import { type Definition, Scope } from '../constants/scope.js';
import { nearestTo } from '../nearest-file.js';
import type { PreparedFile } from '../sources/prepared-file.js';
import type { Item, SyntaxFile, Unit } from '../syntax/tree.js';
import { asFlopModule, type FlopModule } from './flops.js';
import { toInterface, toModule, toPackage } from './unit.js';

/** What other files need to know of a file. It is small, so it is at hand without the syntax tree. */
export interface Outline {
  packages: string[];
  interfaces: string[];
  flopModules: [string, FlopModule][];
  /** The names before `::`. */
  uses: string[];
  /** It declares things outside any unit, and holds no module. */
  isGlobal: boolean;
}

export interface LibraryFile {
  prepared: PreparedFile;
  outline: Outline;
  /** Needed once the file, or one that depends on it, is elaborated. */
  syntax?: SyntaxFile;
}

export interface FileUnits {
  modules: Module[];
  interfaces: Interface[];
  packages: Package[];
  diagnostics: Diagnostic[];
}

const MAX_SYNTAX_ERRORS = 20;

function unitsIn(items: readonly Item[]): Unit[] {
  return items
    .filter((item) => item.kind === 'unit')
    .flatMap((unit) => [unit, ...unitsIn(unit.items)]);
}

/** Looks behind each `::` for an escaped or a plain name, so the rest of the text is only skimmed. */
const BEFORE_SCOPE = /::(?<=(\\\S{1,200}(?=\s)|[\w$]*)(\s*)::)/g;

function namesBeforeScope(text: string): string[] {
  const names = new Set<string>();
  for (const [, name] of text.matchAll(BEFORE_SCOPE)) names.add(name!);
  return [...names].filter((name) => !/^(|std|\$unit|local)$/.test(name));
}

/** Where `name` first stands before `::`, if it seems to be a package's and not a class's. */
function firstUseAsPackage(name: string, text: string): number | undefined {
  const seemsPackage = /pkg|package|_p$/i.test(name) || text.includes(`import ${name}::`);
  if (!seemsPackage) return undefined;
  for (const { 1: used, 2: gap = '', index } of text.matchAll(BEFORE_SCOPE))
    if (used === name) return index - gap.length - name.length;
  return undefined;
}

export function outlineOf({ items }: SyntaxFile, text: string): Outline {
  const units = unitsIn(items);
  const named = (keyword: string): Unit[] => units.filter((unit) => unit.keyword === keyword);
  return {
    packages: named('package').map(({ name }) => name),
    interfaces: named('interface').map(({ name }) => name),
    flopModules: named('module').flatMap((unit): Outline['flopModules'] => {
      const flop = asFlopModule(unit);
      return flop ? [[unit.name, flop]] : [];
    }),
    uses: namesBeforeScope(text),
    isGlobal:
      named('module').length === 0 &&
      items.some(
        ({ kind }) => kind === 'declaration' || kind === 'subroutine' || kind === 'import',
      ),
  };
}

export class Library {
  readonly interfaces: ReadonlySet<string>;
  readonly flopModules: ReadonlyMap<string, FlopModule>;
  private readonly providers = new Map<string, LibraryFile[]>();
  private readonly globals: LibraryFile[];
  private readonly scopes = new Map<LibraryFile | Unit, Scope>();

  constructor(files: readonly LibraryFile[]) {
    this.interfaces = new Set(files.flatMap(({ outline }) => outline.interfaces));
    this.flopModules = new Map(files.flatMap(({ outline }) => outline.flopModules));
    this.globals = files.filter(({ outline }) => outline.isGlobal);
    // A package in a source file wins over one of the same name in a header.
    const isHeader = ({ prepared }: LibraryFile): number =>
      Number(/h$/i.test(prepared.source.path));
    for (const file of files) {
      for (const name of file.outline.packages) {
        const all = [...(this.providers.get(name) ?? []), file];
        this.providers.set(name, all.every(isHeader) ? all : all.filter((each) => !isHeader(each)));
      }
    }
  }

  private providerOf(name: string, from: LibraryFile): LibraryFile | undefined {
    if (from.outline.packages.includes(name)) return from;
    return nearestTo(
      from.prepared.source.path,
      this.providers.get(name) ?? [],
      ({ prepared }) => prepared.source.path,
    );
  }

  /** Every file whose text can change what `file` elaborates to, itself included. */
  dependenciesOf(file: LibraryFile): Set<LibraryFile> {
    const found = new Set([file, ...this.globals]);
    for (const each of found) {
      for (const name of each.outline.uses) found.add(this.providerOf(name, each) ?? file);
    }
    return found;
  }

  private fileScope(file: LibraryFile): Scope {
    let scope = this.scopes.get(file);
    if (scope) return scope;
    const packages = new Map<string, Scope | undefined>();
    const findPackage = (name: string): Scope | undefined => {
      if (!packages.has(name)) {
        const provider = this.providerOf(name, file);
        const unit = unitsIn(provider?.syntax?.items ?? []).find(
          (each) => each.keyword === 'package' && each.name === name,
        );
        packages.set(name, provider && unit && this.unitScope(unit, provider));
      }
      return packages.get(name);
    };
    const findGlobal = (name: string): Definition | undefined => {
      for (const other of this.globals) {
        const definition = this.fileScope(other).ownOrImported(name);
        if (definition) return definition;
      }
      return undefined;
    };
    this.scopes.set(
      file,
      (scope = new Scope({ findPackage, findGlobal }, null, null, file.prepared.output)),
    );
    return bindItems(file.syntax!.items, scope);
  }

  private unitScope(unit: Unit, file: LibraryFile): Scope {
    let scope = this.scopes.get(unit);
    if (scope) return scope;
    const outer = this.fileScope(file);
    const id = `${file.prepared.output.origin(unit.at).source.path}#${unit.name}`;
    this.scopes.set(unit, (scope = new Scope(outer.surroundings, outer, id, outer.text)));
    if (unit.keyword === 'package') scope.packageName = unit.name;
    return bindItems(unit.items, scope);
  }

  private diagnose(file: LibraryFile): Diagnostic[] {
    const { output } = file.prepared;
    const diagnostics = file.syntax!.problems.slice(0, MAX_SYNTAX_ERRORS).map(({ at, message }) => {
      const { source, offset } = output.origin(at);
      return source.diagnostic('error', 'syntax', offset, message);
    });
    for (const name of file.outline.uses.filter((each) => !this.providerOf(each, file))) {
      const at = firstUseAsPackage(name, output.text);
      if (at === undefined) continue;
      const { source, offset } = output.origin(at);
      const message = `Package ${name} is not in the design, so widths and values that need it are unknown. Add its file to the sources.`;
      diagnostics.push(source.diagnostic('warning', 'missing-package', offset, message));
    }
    return diagnostics;
  }

  elaborate(file: LibraryFile): FileUnits {
    const { output: text } = file.prepared;
    const result: FileUnits = {
      modules: [],
      interfaces: [],
      packages: [],
      diagnostics: this.diagnose(file),
    };
    const { interfaces, flopModules } = this;
    const comments = new Comments(text);
    const warnOfLimit = (at: number, message: string): void => {
      const { source, offset } = text.origin(at);
      result.diagnostics.push(source.diagnostic('warning', 'limit', offset, message));
    };
    const fileImports = this.fileScope(file).imports.map((each) => each.package);
    for (const unit of unitsIn(file.syntax!.items)) {
      const named = namesBeforeScope(text.text.slice(unit.start, unit.end));
      const imports = [...new Set([...fileImports, ...named])].filter((name) => name !== unit.name);
      const context = { text, comments, warnOfLimit, interfaces, flopModules, imports };
      const scope = this.unitScope(unit, file);
      try {
        if (unit.keyword === 'module') result.modules.push(toModule(unit, scope, context));
        else if (unit.keyword === 'package') result.packages.push(toPackage(unit, scope, context));
        else result.interfaces.push(toInterface(unit, scope, context));
      } catch (error) {
        // One unit must not cost the whole design.
        const [code, cause] =
          error instanceof RangeError
            ? ['limit', 'it nests too deeply. Exclude its file in pccx.toml']
            : ['internal', `pccx failed on it (${errorMessage(error)}). Please report this`];
        const { source, offset } = text.origin(unit.at);
        result.diagnostics.push(
          source.diagnostic('error', code, offset, `${unit.name} is left out: ${cause}.`),
        );
      }
    }
    return result;
  }
}
