/**
 * Finds the units, blocks and statements of a file by recursive descent. It recovers at each error,
 * so a broken construct costs only itself.
 */
import { readSubroutineHeader, readUnitHeader } from './headers.js';
import { BLOCK_ENDS, BLOCK_STARTS, PROCESSES, STRUCTURE, wordSet } from './keywords.js';
import {
  readCondition,
  readLabels,
  readLeafItems,
  readLeafStatements,
  readLoopHeader,
  readMacroCall,
  readTriggers,
  skipDelay,
} from './leaves.js';
import { ParseFailure, type TokenStream } from './tokens.js';
import {
  type Arm,
  asBlock,
  asStatement,
  EMPTY_STATEMENT,
  type Item,
  makeUnit,
  type Statement,
  type SyntaxFile,
  type SyntaxProblem,
} from './tree.js';

const UNITS = wordSet('module macromodule interface package');
const LOOPS = wordSet('for foreach while repeat forever');
const ASSERTIONS = wordSet('assert assume cover restrict expect');
const ONLY_IN_UNITS = wordSet(`always always_ff always_comb always_latch initial module generate
  function task wire`);
/** Constructs that say nothing about the hardware. They are passed over up to their end word. */
const PASSED_OVER = new Map([
  ...'class property sequence specify clocking primitive config checker program'
    .split(' ')
    .map((word): [string, string] => [word, `end${word}`]),
  ['covergroup', 'endgroup'],
  ['randcase', 'endcase'],
  ['randsequence', 'endsequence'],
]);

const TOO_DEEP = 'This nests too deeply to be read, so it is left out. Split it up.';

class StructureReader {
  readonly problems: SyntaxProblem[] = [];
  /** The end words that the constructs being read wait for. */
  private readonly awaited: string[] = [];

  constructor(private readonly stream: TokenStream) {}

  private readonly report = ({ at, message }: ParseFailure): void => {
    if (this.problems.at(-1)?.at !== at) this.problems.push({ at, message });
  };

  file(): Item[] {
    const items: Item[] = [];
    while (!this.stream.atEnd) for (const item of this.outermostItem()) items.push(item);
    return items;
  }

  /** An item of a file or a unit. One that overflows the stack costs only itself. */
  private outermostItem(): Item[] {
    const { stream, awaited } = this;
    const first = stream.index;
    const depth = awaited.length;
    try {
      return this.item();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      awaited.length = depth;
      stream.index = first;
      this.problems.push({ at: stream.peek().start, message: TOO_DEEP });
      this.skipItem();
      return [];
    }
  }

  /** Passes an item without recursion, by counting the blocks that open and close. */
  private skipItem(): void {
    const { stream } = this;
    let depth = 0;
    do {
      const { text } = stream;
      stream.skip();
      if (BLOCK_STARTS.has(text)) depth++;
      else if (text.startsWith('end') && BLOCK_ENDS.has(text)) {
        depth--;
        this.label();
      } else if (text !== ';') continue;
      if (depth <= 0 && stream.text !== 'else') return;
    } while (!stream.atEnd && !this.awaited.includes(stream.text));
  }

  /** Runs `read`; on failure, reports it and moves on to the next thing that can be read. */
  private attempt<T>(read: () => T[], fallback: (text: string, at: number) => T[]): T[] {
    const { stream } = this;
    const first = stream.index;
    const at = stream.peek().start;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ParseFailure)) throw error;
      this.report(error);
      const stray = stream.index === first ? stream.next().text : '';
      if (STRUCTURE.has(stray)) return [];
      let braces = 0;
      for (const { text } of stream.tokens.slice(first, stream.index)) {
        if (text === 'struct' || text === 'union') braces++;
      }
      while (!stream.atEnd && !STRUCTURE.has(stream.text)) {
        const { text } = stream.next();
        if (text === '}') braces--;
        if (text === ';' && braces <= 0) break;
      }
      return fallback(stream.textFrom(at), at);
    }
  }

  private semicolon(): void {
    const { stream } = this;
    if (stream.accept(';')) return;
    const gap = stream.source.slice(stream.previousEnd, stream.peek().start);
    if (!gap.includes('\n') && !BLOCK_ENDS.has(stream.text)) throw stream.failure('";"');
    this.report(stream.failure('";"'));
  }

  private label(): string {
    return this.stream.accept(':') ? this.stream.next().text : '';
  }

  /** Reads up to the word `end`, or to a word that shows it to be missing. */
  private until<T>(end: string, read: () => T[], isProcedural: boolean = false): T[] {
    const { stream } = this;
    const results: T[] = [];
    const isEnd = (): boolean =>
      end === 'join' ? stream.text.startsWith(end) : stream.text === end;
    const isCutOff = (): boolean =>
      stream.atEnd ||
      stream.text === 'module' ||
      this.awaited.includes(stream.text) ||
      (isProcedural && (ONLY_IN_UNITS.has(stream.text) || this.startsNamedInstance()));
    this.awaited.push(end);
    while (!isEnd() && !isCutOff()) for (const result of read()) results.push(result);
    this.awaited.pop();
    if (isEnd()) {
      stream.next();
      this.label();
    } else this.report(stream.failure(`"${end}"`));
    return results;
  }

  private startsNamedInstance(): boolean {
    const { stream } = this;
    const isTwoNames = stream.isName() && stream.isName(1) && stream.peek(2).text === '(';
    return (
      isTwoNames &&
      !/^(assert|assume|cover|restrict|return|do|forever|unique0?|priority|fork|`.*)$/.test(
        stream.text,
      )
    );
  }

  private passOver(): boolean {
    const { stream } = this;
    const hasPrefix = /^(virtual|interface|default|global)$/.test(stream.text);
    const ahead = hasPrefix ? 1 : 0;
    const end = PASSED_OVER.get(stream.peek(ahead).text);
    if (!end || ['=', '<=', '['].includes(stream.peek(ahead + 1).text)) return false;
    if (end === 'endclocking' && stream.peek(ahead + 2).text === ';') return false;
    while (!stream.atEnd && stream.text !== end && stream.text !== 'endmodule') stream.next();
    stream.expect(end);
    this.label();
    return true;
  }

  private assertion(): void {
    const { stream } = this;
    stream.skipTo('(', ';');
    stream.skip();
    // After a bare semicolon, an `else` belongs to an `if` further out.
    if (stream.accept(';')) return;
    if (stream.text !== 'else') this.statement();
    if (stream.accept('else')) this.statement();
  }

  private arms<Body>(readBody: () => Body, isProcedural: boolean): Arm<Body>[] {
    const readArm = (): Arm<Body>[] => {
      const at = this.stream.peek().start;
      return [{ labels: readLabels(this.stream), body: readBody(), at }];
    };
    return this.until('endcase', () => this.attempt(readArm, () => []), isProcedural);
  }

  /** A broken condition must not cost the branches that follow it. */
  private condition(): string {
    const { stream } = this;
    const first = stream.index;
    const at = stream.peek().start;
    try {
      return readCondition(stream);
    } catch (error) {
      if (!(error instanceof ParseFailure)) throw error;
      this.report(error);
      const failed = stream.index;
      stream.index = first;
      const close = first + stream.pastBrackets(0);
      while (stream.index < close && stream.text !== ';') stream.next();
      stream.index = stream.index === close ? Math.max(close, failed) : failed;
      return stream.textFrom(at);
    }
  }

  private item(): Item[] {
    return this.attempt(
      () => this.readItem(),
      () => [],
    );
  }

  private readItem(): Item[] {
    const { stream } = this;
    const { text: word, start: at } = stream.peek();
    if (stream.accept(';') || this.passOver()) return [];
    const macro = readMacroCall(stream);
    if (macro) return [macro];
    if (UNITS.has(word)) {
      const header = readUnitHeader(stream, this.report);
      const body = this.until(`end${header.keyword}`, () => this.outermostItem());
      return [makeUnit(header, body, stream.previousEnd)];
    }
    if (word === 'function' || word === 'task') {
      const header = readSubroutineHeader(stream, this.report);
      return [{ ...header, body: this.until(`end${word}`, () => this.statements(), true) }];
    }
    if (PROCESSES.has(word)) {
      return [{ kind: 'process', keyword: stream.next().text, body: this.statement(), at }];
    }
    let label = '';
    if (stream.isName() && stream.peek(1).text === ':') {
      label = stream.next().text;
      stream.next();
    }
    if (ASSERTIONS.has(stream.text)) {
      this.assertion();
      return [];
    }
    if (stream.accept('begin')) {
      return [
        {
          kind: 'block',
          label: this.label() || label,
          items: this.until('end', () => this.item()),
        },
      ];
    }
    const generated = this.generateConstruct();
    if (generated) return generated;
    const items = readLeafItems(stream, this.report);
    this.semicolon();
    return items;
  }

  private generateConstruct(): Item[] | undefined {
    const { stream } = this;
    if (stream.accept('generate')) return this.until('endgenerate', () => this.item());
    if (stream.text === 'for') {
      return [{ kind: 'generate-for', ...readLoopHeader(stream), body: asBlock(this.item()) }];
    }
    if (stream.accept('case')) {
      const subject = this.condition();
      return [
        { kind: 'generate-case', subject, arms: this.arms(() => asBlock(this.item()), false) },
      ];
    }
    if (!stream.accept('if')) return undefined;
    const condition = this.condition();
    const then = asBlock(this.item());
    const otherwise = stream.accept('else') ? asBlock(this.item()) : undefined;
    return [{ kind: 'generate-if', condition, then, otherwise }];
  }

  private statement(): Statement {
    if (!BLOCK_ENDS.has(this.stream.text)) return asStatement(this.statements());
    this.report(this.stream.failure('a statement'));
    return EMPTY_STATEMENT;
  }

  private statements(): Statement[] {
    return this.attempt(
      () => this.readStatement(),
      (text, at) => [{ kind: 'unknown', text, at }],
    );
  }

  private readStatement(): Statement[] {
    const { stream } = this;
    if (stream.isName() && stream.peek(1).text === ':') stream.index += 2;
    if (/^(unique0?|priority)$/.test(stream.text) && stream.peek(1).kind === 'word') stream.next();
    const { text: word, start: at } = stream.peek();
    if (this.passOver()) return [];
    if (readMacroCall(stream)) {
      const text = stream.textFrom(at);
      stream.accept(';');
      return [{ kind: 'unknown', text, at }];
    }
    if (ASSERTIONS.has(word)) {
      this.assertion();
      return [];
    }
    const compound = this.compoundStatement();
    if (compound) return [compound];
    const statements = readLeafStatements(stream);
    this.semicolon();
    return statements;
  }

  private compoundStatement(): Statement | undefined {
    const { stream } = this;
    const word = stream.text;
    if (stream.accept('begin') || stream.accept('fork')) {
      this.label();
      const end = word === 'fork' ? 'join' : 'end';
      return { kind: 'block', body: this.until(end, () => this.statements(), true) };
    }
    if (stream.accept('if')) {
      const condition = this.condition();
      const then = this.statement();
      const otherwise = stream.accept('else') ? this.statement() : undefined;
      return { kind: 'if', condition, then, otherwise };
    }
    if (stream.accept('case') || stream.accept('casez') || stream.accept('casex')) {
      const subject = this.condition();
      stream.accept('inside');
      return { kind: 'case', subject, arms: this.arms(() => this.statement(), true) };
    }
    if (LOOPS.has(word)) return { kind: 'loop', ...readLoopHeader(stream), body: this.statement() };
    if (word === 'do' && /^[\w$`#@]/.test(stream.peek(1).text)) {
      const header = readLoopHeader(stream);
      const body = this.statement();
      readLoopHeader(stream);
      this.semicolon();
      return { kind: 'loop', ...header, body };
    }
    if (stream.accept('@')) {
      return { kind: 'timed', triggers: readTriggers(stream), body: this.statement() };
    }
    if (word === '#') skipDelay(stream);
    else if (stream.accept('wait')) stream.skip();
    else return undefined;
    return { kind: 'timed', triggers: [], body: this.statement() };
  }
}

export function readStructure(stream: TokenStream): SyntaxFile {
  const reader = new StructureReader(stream.seek(0));
  return { items: reader.file(), problems: reader.problems };
}
