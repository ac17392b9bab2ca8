import { TYPE_KEYWORDS, wordSet } from './keywords.js';
import { ParseFailure, TokenStream } from './tokens.js';

export interface PatternItem {
  key: Expression | 'default' | null;
  value: Expression;
}

export type Expression =
  | { kind: 'number'; text: string; macro?: string }
  | { kind: 'string'; text: string }
  | { kind: 'name'; name: string; package?: string }
  | { kind: 'member'; base: Expression; name: string }
  | { kind: 'index'; base: Expression; index: Expression }
  | { kind: 'slice'; base: Expression; operator: string; left: Expression; right: Expression }
  | { kind: 'call'; callee: Expression; arguments: PatternItem[] }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'ternary'; condition: Expression; then: Expression; otherwise: Expression }
  | { kind: 'inside'; subject: Expression; set: Expression[] }
  | { kind: 'range'; low: Expression; high: Expression }
  | { kind: 'concat'; parts: Expression[]; count?: Expression }
  | { kind: 'pattern'; items: PatternItem[]; count?: Expression }
  | { kind: 'cast'; target: Expression; operand: Expression }
  /** A data type where an expression may stand, as in `$bits(logic [3:0])`. */
  | { kind: 'type'; text: string }
  /** Valid, but of no use to pccx, or not readable. */
  | { kind: 'opaque'; text: string };

export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [
    '-> <->',
    '?',
    '||',
    '&&',
    '|',
    '^ ~^ ^~',
    '&',
    '== != === !== ==? !=?',
    '< <= > >= inside',
    '<< >> <<< >>>',
    '+ -',
    '* / %',
    '**',
  ].flatMap((operators, level) => operators.split(' ').map((operator) => [operator, level])),
);

const UNARY = wordSet('+ - ! ~ & | ^ ~& ~| ~^ ^~ ++ --');
const TYPE_STARTS = new Set([...TYPE_KEYWORDS, 'struct', 'union', 'enum', 'type']);
const TYPE_WORDS = new Set([...TYPE_STARTS, 'signed', 'unsigned', 'packed', '[', '{']);
const ASSIGNING = wordSet('= += -= *= /= %= &= |= ^= <<= >>=');

function readExpression(stream: TokenStream, lowest: number = 0): Expression {
  let left = readUnary(stream);
  for (;;) {
    const operator = stream.text;
    const level = PRECEDENCE.get(operator);
    if (level === undefined || level < lowest) return left;
    stream.next();
    if (operator === '?') {
      const then = readExpression(stream);
      stream.expect(':');
      left = { kind: 'ternary', condition: left, then, otherwise: readExpression(stream, level) };
    } else if (operator === 'inside') {
      const set = readUnary(stream);
      left = { kind: 'inside', subject: left, set: set.kind === 'concat' ? set.parts : [set] };
    } else left = { kind: 'binary', operator, left, right: readExpression(stream, level + 1) };
  }
}

function readUnary(stream: TokenStream): Expression {
  if (!UNARY.has(stream.text)) return readPostfix(stream);
  return { kind: 'unary', operator: stream.next().text, operand: readUnary(stream) };
}

/** A primary with its selects, calls and casts: all that may stand on the left of `=`. */
export function readPostfix(stream: TokenStream, stopAtIncrement: boolean = false): Expression {
  const { start } = stream.peek();
  let base = readPrimary(stream);
  for (;;) {
    const isNamed = base.kind === 'name' || base.kind === 'member';
    if (stream.accept('[')) base = readSelect(stream, base);
    else if (stream.text === '.' && stream.peek(1).kind === 'word') {
      stream.next();
      base = { kind: 'member', base, name: stream.next().text };
    } else if (stream.text === '(' && isNamed) {
      base = { kind: 'call', callee: base, arguments: readArguments(stream) };
    } else if (stream.accept("'")) {
      base = { kind: 'cast', target: base, operand: readPrimary(stream) };
    } else if (stream.text === "'{" && (isNamed || base.kind === 'type')) {
      base = { kind: 'cast', target: base, operand: readPrimary(stream) };
    } else if (stream.accept('with') || (isNamed && stream.peek().text.startsWith("'"))) {
      stream.skip();
      base = { kind: 'opaque', text: stream.textFrom(start) };
    } else if (!stopAtIncrement && (stream.accept('++') || stream.accept('--'))) {
      base = { kind: 'opaque', text: stream.textFrom(start) };
    } else return base;
  }
}

function readSelect(stream: TokenStream, base: Expression): Expression {
  const left = readExpression(stream);
  if (stream.accept(']')) return { kind: 'index', base, index: left };
  if (![':', '+:', '-:'].includes(stream.text)) throw stream.failure('"]"');
  const operator = stream.next().text;
  const right = readExpression(stream);
  stream.expect(']');
  return { kind: 'slice', base, operator, left, right };
}

function readArguments(stream: TokenStream): PatternItem[] {
  stream.expect('(');
  if (stream.accept(')')) return [];
  const items = stream.list((): PatternItem => {
    if ([',', ')', '@'].includes(stream.text)) {
      return { key: null, value: { kind: 'opaque', text: stream.skipTo(',') } };
    }
    if (!stream.accept('.')) return { key: null, value: readExpression(stream) };
    return { key: { kind: 'name', name: stream.name().text }, value: readPrimary(stream) };
  });
  stream.expect(')');
  return items;
}

function readPrimary(stream: TokenStream): Expression {
  const { kind, text, start } = stream.peek();
  if (kind === 'number') {
    stream.next();
    const note = text.indexOf('/*`');
    if (note < 0) return { kind: 'number', text };
    return { kind: 'number', text: text.slice(0, note), macro: text.slice(note + 3, -2) };
  }
  if (kind === 'string') return { kind: 'string', text: stream.next().text };
  if (TYPE_STARTS.has(text)) {
    if (stream.next().text === 'type' && stream.text === '(') stream.skip();
    while (TYPE_WORDS.has(stream.text)) stream.skip();
    return { kind: 'type', text: stream.textFrom(start) };
  }
  if (stream.isName()) return readName(stream);
  if (text === '{') return readConcatenation(stream);
  if (text === "'{") return readPattern(stream);
  if (stream.accept('[')) {
    const low = readExpression(stream);
    stream.expect(':');
    const high = readExpression(stream);
    stream.expect(']');
    return { kind: 'range', low, high };
  }
  if (!stream.accept('(')) throw stream.failure('an expression');
  let inner = readExpression(stream);
  // `(min:typical:max)`, or an assignment used as a value.
  if (stream.text === ':' || ASSIGNING.has(stream.text)) {
    inner = { kind: 'opaque', text: stream.skipTo(';') };
  }
  stream.expect(')');
  return inner;
}

function readName(stream: TokenStream): Expression {
  const { text, start } = stream.next();
  if (text.startsWith('`') && stream.text === '(') {
    stream.skip();
    return { kind: 'opaque', text: stream.textFrom(start) };
  }
  if (stream.text === '#' && stream.peek(stream.pastBrackets(1)).text === '::') {
    stream.index += stream.pastBrackets(1);
  }
  let result: Expression & { kind: 'name' } = { kind: 'name', name: text };
  while (stream.accept('::')) {
    result = { kind: 'name', package: result.name, name: stream.name().text };
  }
  return result;
}

function readConcatenation(stream: TokenStream): Expression {
  const { start } = stream.peek();
  if (['<<', '>>', '}'].includes(stream.peek(1).text)) {
    stream.skip();
    return { kind: 'opaque', text: stream.textFrom(start) };
  }
  stream.next();
  const parts = stream.list(() => readExpression(stream));
  let result: Expression = { kind: 'concat', parts };
  if (stream.text === '{' && parts.length === 1) {
    const inner = readConcatenation(stream);
    const isPlain = inner.kind === 'concat' && !inner.count;
    result = { kind: 'concat', count: parts[0]!, parts: isPlain ? inner.parts : [inner] };
  }
  stream.expect('}');
  return result;
}

function readPattern(stream: TokenStream): Expression {
  stream.next();
  if (stream.accept('}')) return { kind: 'pattern', items: [] };
  const readItem = (): PatternItem => {
    const first = stream.accept('default') ? 'default' : readExpression(stream);
    if (first !== 'default' && stream.text !== ':') return { key: null, value: first };
    stream.expect(':');
    return { key: first, value: readExpression(stream) };
  };
  let result: Expression & { kind: 'pattern' } = { kind: 'pattern', items: stream.list(readItem) };
  if (stream.accept('{')) {
    result = { kind: 'pattern', count: result.items[0]!.value, items: stream.list(readItem) };
    stream.expect('}');
  }
  stream.expect('}');
  return result;
}

/** Reads an expression and gives its text, which is how the tree keeps it. */
export function readExpressionText(stream: TokenStream): string {
  const { start } = stream.peek();
  readExpression(stream);
  return stream.textFrom(start);
}

const MAX_REMEMBERED = 50_000;
const remembered = new Map<string, Expression>();

/** Never fails: text that is no expression comes back `opaque`. Results are shared, so leave them be. */
export function parseExpression(text: string): Expression {
  let expression = remembered.get(text);
  if (expression) return expression;
  expression = { kind: 'opaque', text };
  try {
    const stream = new TokenStream(text);
    const parsed = readExpression(stream);
    if (stream.atEnd) expression = parsed;
  } catch (error) {
    if (!(error instanceof ParseFailure || error instanceof RangeError)) throw error;
  }
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(text, expression);
  return expression;
}
