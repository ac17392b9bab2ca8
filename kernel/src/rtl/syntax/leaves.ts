/**
 * Reads the items and statements that hold no others. The grammar cannot tell a type's name from a
 * net's, nor an instance from a primitive, so these are read from their tokens.
 */
import { readDeclarations, readDimensions, startsDeclaration } from './declarations.js';
import { readExpressionText, readPostfix } from './expression.js';
import { readImports, readList, type Report, skipMacro } from './headers.js';
import { DIRECTIONS, GATES, wordSet } from './keywords.js';
import type { TokenStream } from './tokens.js';
import type {
  Argument,
  Assignment,
  Item,
  LoopHeader,
  MacroCall,
  Modport,
  PortDirection,
  Statement,
  Trigger,
} from './tree.js';

const COMPOUND = wordSet('+= -= *= /= %= &= |= ^= <<= >>= <<<= >>>=');
const IGNORED = wordSet(`bind defparam timeunit timeprecision let alias nettype default global
  extern pure pullup pulldown nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0
  rtranif1 assume disable force release deassign ->`);

export function skipDelay(stream: TokenStream): void {
  while (stream.accept('#')) if (stream.text !== '#') stream.skip();
}

export function readCondition(stream: TokenStream): string {
  stream.expect('(');
  const text = readExpressionText(stream);
  stream.expect(')');
  return text;
}

/** Reads a case item's labels and its colon; `default` has none. */
export function readLabels(stream: TokenStream): string[] {
  if (stream.accept('default')) {
    stream.accept(':');
    return [];
  }
  const labels = stream.list(() => readExpressionText(stream));
  stream.expect(':');
  return labels;
}

/** Reads what follows `@`. */
export function readTriggers(stream: TokenStream): Trigger[] {
  if (!stream.accept('(')) {
    if (!stream.accept('*')) readPostfix(stream);
    return [];
  }
  const triggers: Trigger[] = [];
  if (!stream.accept('*')) {
    do {
      const edge = /^(pos|neg)?edge$/.test(stream.text) ? stream.next().text : null;
      triggers.push({ edge: edge as Trigger['edge'], signal: readExpressionText(stream) });
      if (stream.accept('iff')) readExpressionText(stream);
    } while (stream.accept('or') || stream.accept(','));
  }
  stream.expect(')');
  return triggers;
}

function readAssignmentOrCall(stream: TokenStream): Statement {
  const at = stream.peek().start;
  const isStep = (): boolean => stream.text === '++' || stream.text === '--';
  let step = isStep() ? stream.next().text : undefined;
  const targetStart = stream.peek().start;
  readPostfix(stream, true);
  const target = stream.textFrom(targetStart);
  if (isStep()) step = stream.next().text;
  if (step) return { kind: 'assign', target, value: `${target} ${step[0]} 1`, at };
  const operator = stream.text;
  if (operator !== '=' && operator !== '<=' && !COMPOUND.has(operator)) {
    return { kind: 'call', text: target, at };
  }
  stream.next();
  skipDelay(stream);
  if (stream.accept('@')) readTriggers(stream);
  // An undefined macro before the value is a delay, as in `q <= `DELAY d`.
  if (stream.text.startsWith('`') && stream.peek(1).kind === 'word') stream.next();
  let value = readExpressionText(stream);
  if (COMPOUND.has(operator)) value = `${target} ${operator.slice(0, -1)} (${value})`;
  const assignment: Assignment = { kind: 'assign', target, value, at };
  if (operator === '<=') assignment.isNonBlocking = true;
  return assignment;
}

function readAssignments(stream: TokenStream): Assignment[] {
  return stream.list(() => {
    const statement = readAssignmentOrCall(stream);
    if (statement.kind !== 'assign') throw stream.failure('"="');
    return statement;
  });
}

/** Reads from a loop's keyword to where its body starts. */
export function readLoopHeader(stream: TokenStream): LoopHeader {
  const keyword = stream.next().text;
  const header: LoopHeader = { declarations: [], initial: [], condition: null, step: [] };
  if (keyword === 'while') header.condition = readCondition(stream);
  else if (keyword === 'repeat') readCondition(stream);
  else if (keyword === 'foreach') {
    const { start } = stream.peek();
    stream.skip();
    const [, array, variable] =
      /^\( ?([\w.:]+) ?\[ ?(\w+) ?\] ?\)$/.exec(stream.textFrom(start)) ?? [];
    if (array && variable) header.each = { array, variable };
  } else if (keyword === 'for') {
    stream.expect('(');
    if (startsDeclaration(stream)) header.declarations = readDeclarations(stream);
    else if (stream.text !== ';') header.initial = readAssignments(stream);
    stream.expect(';');
    header.condition = stream.text === ';' ? '1' : readExpressionText(stream);
    stream.expect(';');
    if (stream.text !== ')') header.step = readAssignments(stream);
    stream.expect(')');
  }
  return header;
}

function readArguments(stream: TokenStream, report: Report): Argument[] {
  const list: Argument[] = [];
  const readValue = (): string => {
    if (stream.text === ',' || stream.text === ')') return '';
    return stream.text === 'virtual' ? stream.skipTo(',') : readExpressionText(stream);
  };
  readList(stream, report, () => {
    if (stream.accept('.*')) list.push({ name: '*', value: '' });
    else if (stream.accept('.')) {
      const name = stream.name().text;
      const isSpelledOut = stream.accept('(');
      const value = isSpelledOut ? readValue() : name;
      if (isSpelledOut) stream.expect(')');
      list.push({ name, value });
    } else list.push({ name: null, value: readValue() });
  });
  return list;
}

function startsInstance(stream: TokenStream): boolean {
  if (!stream.isName()) return false;
  let ahead = stream.peek(1).text === '#' ? stream.pastBrackets(2) : 1;
  if (stream.peek(ahead).text === '(' || stream.peek(ahead).kind === 'end') return true;
  if (!stream.isName(ahead++)) return false;
  while (stream.peek(ahead).text === '[') ahead = stream.pastBrackets(ahead);
  return stream.peek(ahead).text === '(';
}

function readInstances(stream: TokenStream, report: Report): Item[] {
  const { text: module, start } = stream.next();
  let parameters: Argument[] = [];
  if (stream.accept('#')) {
    parameters =
      stream.text === '('
        ? readArguments(stream, report)
        : [{ name: null, value: stream.next().text }];
  }
  if (GATES.has(module) && /^(strong|weak|pull|supply|highz)[01]$/.test(stream.peek(1).text)) {
    stream.skip();
  }
  return stream.list((): Item => {
    const { text: name, start: at } = stream.text === '(' ? { text: '', start } : stream.name();
    const unpacked = readDimensions(stream);
    const connections = readArguments(stream, report);
    if (GATES.has(module)) {
      const [target = '', ...inputs] = connections.map(({ value }) => value);
      return { kind: 'assign', target, value: `$${module}(${inputs.join(', ')})`, at };
    }
    const end = stream.previousEnd;
    return { kind: 'instance', name, at, start, end, module, parameters, connections, unpacked };
  });
}

function readModports(stream: TokenStream): Modport[] {
  const { start } = stream.next();
  return stream.list((): Modport => {
    const { text: name, start: at } = stream.name();
    const signals: Modport['signals'] = [];
    let mode = '';
    stream.expect('(');
    stream.list(() => {
      if (stream.peek(1).kind === 'word' || stream.peek(1).text === '.') mode = stream.next().text;
      stream.accept('.');
      if (DIRECTIONS.has(mode))
        signals.push({ name: stream.text, direction: mode as PortDirection });
      stream.skipTo(',', ';');
    });
    stream.expect(')');
    return { kind: 'modport', name, at, start, end: stream.previousEnd, signals };
  });
}

/** An undefined macro stands for a whole item or statement unless more follows on its line. */
export function readMacroCall(stream: TokenStream): MacroCall | undefined {
  const { text, start: at } = stream.peek();
  if (!text.startsWith('`')) return undefined;
  const first = stream.index;
  skipMacro(stream);
  const after = stream.index;
  const call: MacroCall = { kind: 'macro', name: text.slice(1), arguments: [], at };
  const gap = stream.source.slice(stream.previousEnd, stream.peek().start);
  const isWhole = gap.includes('\n') || stream.text === ';' || stream.atEnd;
  if (after > first + 1) {
    stream.index = first + 2;
    call.arguments = stream.list(() => stream.skipTo(','));
  } else if (!isWhole && (stream.isName() || stream.peek().kind === 'symbol')) {
    stream.index = first;
    return undefined;
  }
  stream.index = after;
  return call;
}

function skipIgnored(stream: TokenStream): boolean {
  const word = stream.text;
  const next = stream.peek(1);
  const isForeign = (word === 'import' || word === 'export') && stream.peek(2).text !== '::';
  const isForward =
    word === 'typedef' &&
    (stream.peek(2).text === ';' ||
      /^(class|interface)$/.test(next.text) ||
      (/^(enum|struct|union)$/.test(next.text) && stream.peek(3).text === ';'));
  const isIgnored = IGNORED.has(word) && !['=', '<=', '['].includes(next.text);
  if (!(isIgnored || isForeign || isForward)) return false;
  stream.skipTo(';');
  return true;
}

/** Reads an item up to, but without, its semicolon. */
export function readLeafItems(stream: TokenStream, report: Report): Item[] {
  if (skipIgnored(stream)) return [];
  if (stream.text === 'import' || stream.text === 'export') return readImports(stream);
  if (stream.text === 'modport') return readModports(stream);
  if (stream.accept('assign')) {
    if (stream.text === '(') stream.skip();
    skipDelay(stream);
    return readAssignments(stream);
  }
  if (stream.text.startsWith('$')) readPostfix(stream);
  else if (startsInstance(stream)) return readInstances(stream, report);
  else if (startsDeclaration(stream)) return readDeclarations(stream);
  else throw stream.failure('a declaration, an instance or a process');
  return [];
}

/** Reads a statement up to, but without, its semicolon. */
export function readLeafStatements(stream: TokenStream): Statement[] {
  const isDisable = stream.text === 'disable';
  if (stream.text === ';' || skipIgnored(stream)) return isDisable ? [{ kind: 'disable' }] : [];
  if (stream.accept('break')) return [{ kind: 'break' }];
  if (stream.accept('continue')) return [{ kind: 'continue' }];
  if (stream.text === 'return') {
    const at = stream.next().start;
    const isBare = stream.peek().text === ';';
    return [{ kind: 'return', value: isBare ? undefined : readExpressionText(stream), at }];
  }
  if (stream.text === 'import') readImports(stream);
  else if (stream.accept('assign')) return readAssignments(stream);
  else return startsDeclaration(stream) ? readDeclarations(stream) : [readAssignmentOrCall(stream)];
  return [];
}
