import { isReserved } from './keywords.js';

export interface Token {
  kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  text: string;
  start: number;
  end: number;
}

/** Thrown by the readers. It is caught often, so it carries no stack. */
export class ParseFailure extends Error {
  readonly at: number;

  constructor(message: string, at: number) {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
    this.at = at;
  }
}

/** The preprocessor leaves the macro's name behind a number that came from one. */
const MACRO_NOTE = String.raw`(?:/\*\x60\w+\*/)?`;
const BASED = String.raw`(?:\d[\d_]*\s*)?'[sS]?[bBoOdDhH]\s*[\da-fA-FxXzZ?_]+`;
const DECIMAL = String.raw`\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][-+]?\d+)?(?:[munpf]?s\b)?`;
const NUMBER = String.raw`(?:${BASED}|${DECIMAL}|'[01xXzZ](?!\w))${MACRO_NOTE}`;
const WORD = String.raw`[A-Za-z_$\x60][\w$]*|\\\S+`;
const STRING = String.raw`"""[^]*?"""|"(?:[^"\\\n]|\\[^])*"`;
const SYMBOL = String.raw`<<<=?|>>>=?|[=!]=[=?]?|<->|\|[-=]>|<<=?|>>=?|\+\+|--|\*\*|&&|\|\||::|[-+]:(?!:)|->|~[&|^]|\^~|[-+*/%&|^<>]=|'\{|\.\*|\S`;
const ATTRIBUTE = String.raw`\(\*\s*[A-Za-z_][^]{0,2000}?\*\)`;
const NOTED_NUMBER = new RegExp(String.raw`(?:${BASED}|${DECIMAL})/\*(\x60\w+)\*/`, 'g');

interface Rule {
  /** Null for text that is passed over. */
  kind: Token['kind'] | null;
  firstCharacter: RegExp;
  pattern: RegExp;
}

function rule(kind: Rule['kind'], firstCharacter: RegExp, pattern: string): Rule {
  return { kind, firstCharacter, pattern: new RegExp(pattern, 'y') };
}

const RULES = [
  rule('word', /[A-Za-z_$`\\]/, WORD),
  rule('number', /[\d']/, NUMBER),
  rule('string', /"/, STRING),
  rule(null, /\(/, ATTRIBUTE),
  rule(null, /\s/, String.raw`\s+`),
  rule('symbol', /\S/, SYMBOL),
];

/** Choosing by the first character halves the time of trying every rule. */
const RULES_BY_ASCII = Array.from({ length: 128 }, (_, code) =>
  RULES.filter(({ firstCharacter }) => firstCharacter.test(String.fromCharCode(code))),
);

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    for (const { kind, pattern } of RULES_BY_ASCII[text.charCodeAt(start)] ?? RULES) {
      pattern.lastIndex = start;
      if (!pattern.test(text)) continue;
      const end = pattern.lastIndex;
      if (kind) tokens.push({ kind, text: text.slice(start, end), start, end });
      start = end;
      break;
    }
  }
  return tokens;
}

/** Text from the tree as its author wrote it: a number that came from a macro gets its name back. */
export function asWritten(text: string): string {
  return text.includes('/*`') ? text.replace(NOTED_NUMBER, '$1') : text;
}

const C_DIRECTIVE = /^(if|ifn?def|elif|else|endif|define|include)$/;
const OPENERS = new Set(['(', '[', '{', "'{"]);
const CLOSERS = new Set([')', ']', '}']);

function unclosedBrackets(tokens: readonly Token[]): Set<Token> {
  const open: Token[] = [];
  for (const token of tokens) {
    if (OPENERS.has(token.text)) open.push(token);
    else if (CLOSERS.has(token.text)) open.pop();
  }
  return new Set(open);
}

export class TokenStream {
  readonly tokens: Token[];
  index: number = 0;
  private readonly last: Token;
  /** The brackets that never close, once one has been met: each would cost a search to the end. */
  private unclosed: Set<Token> | undefined;

  constructor(readonly source: string) {
    this.tokens = tokenize(source);
    const end = source.trimEnd().length;
    this.last = { kind: 'end', text: '', start: end, end };
  }

  peek(ahead: number = 0): Token {
    const index = this.index + ahead;
    // Reading past an array's end would undo V8's optimisation of every caller.
    return index >= 0 && index < this.tokens.length ? this.tokens[index]! : this.last;
  }

  get text(): string {
    return this.peek().text;
  }

  get atEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  /** The offset just after the last token that was taken. */
  get previousEnd(): number {
    return this.tokens[this.index - 1]?.end ?? 0;
  }

  next(): Token {
    const token = this.peek();
    if (!this.atEnd) this.index++;
    return token;
  }

  accept(text: string): boolean {
    if (this.text !== text) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.failure(`"${text}"`);
  }

  isName(ahead: number = 0): boolean {
    const token = this.peek(ahead);
    return token.kind === 'word' && !isReserved(token.text);
  }

  name(): Token {
    if (!this.isName()) throw this.failure('a name');
    return this.next();
  }

  failure(expected: string): ParseFailure {
    const token = this.peek();
    const found = this.atEnd ? 'the end of the file' : `"${token.text.slice(0, 40)}"`;
    // What is missing belongs at the end of the line before, not where the next line starts.
    const isNewLine = this.source.slice(this.previousEnd, token.start).includes('\n');
    const at = isNewLine && expected.startsWith('"') ? this.previousEnd - 1 : token.start;
    if (token.text === '#' && isNewLine && C_DIRECTIVE.test(this.peek(1).text)) {
      const message = `#${this.peek(1).text} is for a C preprocessor. Give the files that the design's build makes from this one.`;
      return new ParseFailure(message, token.start);
    }
    return new ParseFailure(`Expected ${expected}, found ${found}.`, Math.max(at, 0));
  }

  /** Moves to the first token at or after `offset`. */
  seek(offset: number): this {
    let low = 0;
    let high = this.tokens.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.tokens[middle]!.start < offset) low = middle + 1;
      else high = middle;
    }
    this.index = low;
    return this;
  }

  /** The source from `start` to the last token taken, on one line. */
  textFrom(start: number): string {
    const text = this.source.slice(start, Math.max(start, this.previousEnd));
    return /\s\s|[\t\n\r]/.test(text) ? text.replace(/\s+/g, ' ') : text;
  }

  /** How far ahead the token after the bracket that opens at `ahead` is. */
  pastBrackets(ahead: number): number {
    if (this.unclosed?.has(this.peek(ahead))) return this.tokens.length - this.index;
    let depth = 0;
    do {
      const { text, kind } = this.peek(ahead);
      if (kind === 'end') {
        if (depth > 0) this.unclosed = unclosedBrackets(this.tokens);
        return ahead;
      }
      if (OPENERS.has(text)) depth++;
      else if (CLOSERS.has(text)) depth--;
      ahead++;
    } while (depth > 0);
    return ahead;
  }

  /** Passes one token or, at an opening bracket, all up to its partner. */
  skip(): void {
    this.index += this.pastBrackets(0);
  }

  /** Passes tokens and brackets up to one of `stops` or a closing bracket, and gives their text. */
  skipTo(...stops: string[]): string {
    const { start } = this.peek();
    while (!this.atEnd && !stops.includes(this.text) && !CLOSERS.has(this.text)) this.skip();
    return this.textFrom(start);
  }

  /** Reads `item, item, ...`. */
  list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }
}
