/** Preprocesses a file only when its text is needed, which it is not if the cache has its results. */
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { contentHash } from '../../io/cache.js';
import type { Macro } from '../preprocess/macros.js';
import { preprocess, type PreprocessorHost } from '../preprocess/preprocessor.js';
import type { MappedText, Source } from '../preprocess/source-map.js';

/** What the preprocessor asked of the rest of the design: an include from some file, or a macro. */
type Question = { include: string; from: string } | { macro: string };

/** What preprocessing a file gave. It holds for as long as its questions get the same answers. */
export interface Footprint {
  /** Of the file's own text, and the macros at its start. */
  sourceKey: string;
  questions: Question[];
  answersKey: string;
  ownMacros: [string, Macro][];
  diagnostics: Diagnostic[];
}

const keys = new WeakMap<object, string>();

function keyOf(thing: Source | ReadonlyMap<string, Macro>): string {
  if (!keys.has(thing)) {
    keys.set(
      thing,
      'text' in thing
        ? contentHash(thing.path, thing.text)
        : contentHash(JSON.stringify([...thing])),
    );
  }
  return keys.get(thing)!;
}

export class PreparedFile {
  readonly included = new Set<Source>();
  readonly footprint: Footprint;
  /** Covers all that goes into the file, comments and includes too. */
  readonly contentKey: string;
  private text: MappedText | undefined;

  /** `macros` are those at the start of the file. The map must not change afterwards. */
  constructor(
    readonly source: Source,
    private readonly macros: ReadonlyMap<string, Macro>,
    private readonly host: PreprocessorHost,
    earlier?: Footprint,
  ) {
    const sourceKey = keyOf(source) + keyOf(macros);
    const holds =
      earlier?.sourceKey === sourceKey && earlier.answersKey === this.answer(earlier.questions);
    this.footprint = holds ? earlier : this.run(sourceKey);
    this.contentKey = contentHash(sourceKey + this.footprint.answersKey);
  }

  get output(): MappedText {
    return (this.text ??= preprocess(this.source, this.macros, this.host).output);
  }

  private answer(questions: readonly Question[]): string {
    const { source, host, included } = this;
    included.clear();
    const answers = questions.map((question) => {
      if ('macro' in question)
        return JSON.stringify(host.findMacro(question.macro, source) ?? null);
      const from = [source, ...included].find(({ path }) => path === question.from);
      const found = from && host.findInclude(question.include, from);
      if (found) included.add(found);
      return found ? keyOf(found) : '';
    });
    return contentHash(...answers);
  }

  private run(sourceKey: string): Footprint {
    const asked = new Map<string, Question>();
    const { output, ownMacros, diagnostics } = preprocess(this.source, this.macros, {
      findInclude: (include, from) => {
        asked.set(`${from.path}\n${include}`, { include, from: from.path });
        return this.host.findInclude(include, from);
      },
      findMacro: (macro, from) => {
        asked.set(macro, { macro });
        return this.host.findMacro(macro, from);
      },
    });
    this.text = output;
    const questions = [...asked.values()];
    return {
      sourceKey,
      questions,
      answersKey: this.answer(questions),
      ownMacros: [...ownMacros],
      diagnostics,
    };
  }
}
