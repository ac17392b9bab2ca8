/** Takes files through parsing and elaboration, unless the cache has their results. */
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { contentHash } from '../io/cache.js';
import type { Context } from '../io/context.js';
import { type FileUnits, Library, type LibraryFile, outlineOf } from './elaborate/library.js';
import { FileCache, type FileResult } from './file-cache.js';
import type { Source } from './preprocess/source-map.js';
import type { PreparedFile } from './sources/prepared-file.js';
import type { SourceSet } from './sources/source-set.js';
import { parseSource } from './syntax/parse.js';
import type { SyntaxFile } from './syntax/tree.js';

const MAX_BLOCKING_MS = 20;
/**
 * Reading a large design runs hundreds of functions for a moment each. V8 then spends longer inlining
 * them than that saves, so past this much new text it is told not to: a fifth less time on Node 20.
 */
const CHARACTERS_WITH_INLINING = 200_000;

class Compilation {
  private readonly earlier = new Map<Source, FileResult | undefined>();
  private lastTurn = performance.now();
  private parsedCharacters = 0;

  constructor(
    private readonly cache: FileCache | undefined,
    private readonly context: Context,
  ) {}

  /** Lets a long loop on this thread notice a stop, and others have their turn. */
  private async pace(): Promise<void> {
    if (performance.now() - this.lastTurn > MAX_BLOCKING_MS) {
      await setImmediate();
      this.lastTurn = performance.now();
    }
    this.context.signal.throwIfAborted();
  }

  private pathOf(source: Source): string {
    return path.resolve(this.context.cwd, source.path);
  }

  private earlierFor({ source, contentKey }: PreparedFile): FileResult | undefined {
    const result = this.earlier.get(source);
    return result?.contentKey === contentKey ? result : undefined;
  }

  private get isLarge(): boolean {
    return this.parsedCharacters > CHARACTERS_WITH_INLINING;
  }

  private parse({ output }: PreparedFile): Promise<SyntaxFile> {
    const wasLarge = this.isLarge;
    this.parsedCharacters += output.text.length;
    if (this.isLarge && !wasLarge) setFlagsFromString('--no-turbo-inlining');
    return parseSource(output.text, this.context.signal);
  }

  /** The flag is the whole process's, and that may be the user's own. */
  close(): void {
    if (this.isLarge) setFlagsFromString('--turbo-inlining');
  }

  /** Parses only the files that have changed. */
  async outline(sources: SourceSet): Promise<LibraryFile[]> {
    const earlierFootprint = (source: Source): FileResult['footprint'] | undefined => {
      this.earlier.set(source, this.cache?.read(this.pathOf(source)));
      return this.earlier.get(source)?.footprint;
    };
    const files: LibraryFile[] = [];
    for (const prepared of sources.prepare(earlierFootprint)) {
      const outline = this.earlierFor(prepared)?.outline;
      if (outline) files.push({ prepared, outline });
      else {
        const syntax = await this.parse(prepared);
        files.push({ prepared, outline: outlineOf(syntax, prepared.output.text), syntax });
        const total = Math.max(sources.count, files.length);
        this.context.progress({ label: 'Parsing', done: files.length, total });
      }
      await this.pace();
    }
    return files;
  }

  /** Elaborates only the files that have changed, or that draw on one that has. */
  async elaborate(files: readonly LibraryFile[]): Promise<FileUnits[]> {
    const library = new Library(files);
    const shared = contentHash(JSON.stringify([[...library.interfaces], [...library.flopModules]]));
    const results: FileUnits[] = [];
    for (const file of files) {
      const { source, footprint, contentKey } = file.prepared;
      const dependencies = [...library.dependenciesOf(file)];
      const keys = dependencies.map(({ prepared }) => prepared.contentKey);
      const dependencyKey = contentHash(shared + keys.join());
      const earlier = this.earlierFor(file.prepared);
      let units = earlier?.dependencyKey === dependencyKey ? earlier.units : undefined;
      if (!units) {
        for (const each of dependencies) each.syntax ??= await this.parse(each.prepared);
        units = library.elaborate(file);
        const result = { footprint, contentKey, outline: file.outline, dependencyKey, units };
        this.cache?.write(this.pathOf(source), result);
      }
      results.push({ ...units, diagnostics: [...footprint.diagnostics, ...units.diagnostics] });
      this.context.progress({ label: 'Elaborating', done: results.length, total: files.length });
      await this.pace();
    }
    return results;
  }
}

export async function compile(
  sources: SourceSet,
  { noCache }: { noCache?: boolean },
  context: Context,
): Promise<FileUnits[]> {
  const compilation = new Compilation(noCache ? undefined : new FileCache(), context);
  try {
    return await compilation.elaborate(await compilation.outline(sources));
  } finally {
    compilation.close();
  }
}
