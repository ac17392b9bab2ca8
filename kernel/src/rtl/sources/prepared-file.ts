/** Preprocesses a file only when its text is needed, which it is not if the cache has its results. */
import type { Diagnostic } from '../../../../schemas/diagnostic.js';
import { contentHash } from '../../io/cache.js';
import type { Macro } from '../preprocess/macros.js';
import { preprocess, type PreprocessorHost } from '../preprocess/preprocessor.js';
import type { MappedText, Source } from '../preprocess/source-map.js';

/** What the preprocessor asked of the rest of the design: an include from some file, or a macro. */
type Question = { include: string; from: string } | { macro: string };

interface Exchange {
  question: Question;
  answerKey: string;
}

/** What preprocessing a file gave. It holds for as long as its questions get the same answers. */
export interface Footprint {
  /** Of the file's own text, and the macros at its start. */
  sourceKey: string;
  /** In the order of asking. */
  exchanges: Exchange[];
  ownMacros: [string, Macro][];
  diagnostics: Diagnostic[];
}

const keys = new WeakMap<object, string>();

function keyOf(thing: Source | Macro | ReadonlyMap<string, Macro>): string {
  let key = keys.get(thing);
  if (key) return key;
  if ('text' in thing) key = contentHash(thing.path, thing.text);
  else key = contentHash(JSON.stringify('body' in thing ? thing : [...thing]));
  keys.set(thing, key);
  return key;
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
    // A question after a changed answer may no longer arise, and asking it would load files in vain.
    const holds =
      earlier?.sourceKey === sourceKey &&
      earlier.exchanges.every(({ question, answerKey }) => this.answer(question) === answerKey);
    this.footprint = holds ? earlier : this.run(sourceKey);
    const answerKeys = this.footprint.exchanges.map(({ answerKey }) => answerKey);
    this.contentKey = contentHash(sourceKey, answerKeys.join());
  }

  get output(): MappedText {
    return (this.text ??= preprocess(this.source, this.macros, this.host).output);
  }

  private answer(question: Question): string {
    const { source, host, included } = this;
    if ('macro' in question) {
      const macro = host.findMacro(question.macro, source);
      return macro ? keyOf(macro) : '';
    }
    const from = [source, ...included].find(({ path }) => path === question.from);
    const found = from && host.findInclude(question.include, from);
    if (found) included.add(found);
    return found ? keyOf(found) : '';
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
    this.included.clear();
    const exchanges = [...asked.values()].map((question) => ({
      question,
      answerKey: this.answer(question),
    }));
    return { sourceKey, exchanges, ownMacros: [...ownMacros], diagnostics };
  }
}
