import { IMPLICIT_TYPE, readDataType, readDeclaration, startsDeclaration } from './declarations.js';
import { DIRECTIONS, STRUCTURE } from './keywords.js';
import { ParseFailure, type TokenStream } from './tokens.js';
import type { Declaration, Item, Subroutine, UnitHeader } from './tree.js';

export type Report = (failure: ParseFailure) => void;

/** Passes a macro that is not defined, and its arguments. */
export function skipMacro(stream: TokenStream): void {
  const { end } = stream.next();
  if (stream.text === '(' && !stream.source.slice(end, stream.peek().start).includes('\n')) {
    stream.skip();
  }
}

/** In a list, an undefined macro that is not the start of an element stands for whole elements. */
function skipListMacros(stream: TokenStream): boolean {
  const before = stream.index;
  while (stream.text.startsWith('`')) {
    const macro = stream.index;
    skipMacro(stream);
    const gap = stream.source.slice(stream.previousEnd, stream.peek().start);
    if (!gap.includes('\n') && ![',', ')'].includes(stream.text)) {
      stream.index = macro;
      break;
    }
  }
  return stream.index > before;
}

/** Reads `( element, ... )`. A broken element is reported and costs only itself. */
export function readList(stream: TokenStream, report: Report, readElement: () => void): void {
  const isOver = (): boolean =>
    stream.atEnd || stream.text === ';' || stream.text === ')' || STRUCTURE.has(stream.text);
  const startsElement = (): boolean =>
    DIRECTIONS.has(stream.text) || /^(parameter|localparam)$/.test(stream.text);
  stream.expect('(');
  if (stream.accept(')')) return;
  for (;;) {
    const start = stream.index;
    try {
      const followsMacro = skipListMacros(stream);
      if (!followsMacro || (stream.text !== ',' && stream.text !== ')')) readElement();
      const precedesMacro = skipListMacros(stream);
      if (!precedesMacro && stream.text !== ',' && !isOver()) throw stream.failure('"," or ")"');
    } catch (error) {
      if (!(error instanceof ParseFailure)) throw error;
      report(error);
      if (stream.index === start && stream.text !== ',' && !isOver()) stream.next();
      let depth = 0;
      for (const { text } of stream.tokens.slice(start, stream.index)) {
        depth += Number(text === '(') - Number(text === ')');
      }
      while (!startsElement() && (stream.text !== ',' || depth > 0)) {
        if (stream.text === ')' && depth > 0 && stream.peek(1).text !== ';') depth--;
        else if (isOver()) break;
        stream.index += stream.text === '(' ? stream.pastBrackets(0) : 1;
      }
    }
    if (!stream.accept(',') && isOver()) break;
  }
  if (!stream.accept(')')) report(stream.failure('")"'));
}

export function readImports(stream: TokenStream): Item[] {
  stream.next();
  return stream.list((): Item => {
    const { text } = stream.next();
    stream.expect('::');
    return { kind: 'import', package: text, name: stream.next().text };
  });
}

function readDeclarationList(
  stream: TokenStream,
  report: Report,
  role: 'port' | 'parameter',
): Declaration[] {
  const declarations: Declaration[] = [];
  readList(stream, report, () => {
    // Yosys and sv2v take a comma after the last one, so designs are written with it.
    if (stream.text === ')' && declarations.length > 0) return;
    const declaration = readDeclaration(stream, declarations.at(-1));
    if (declaration.role === 'variable' || declaration.role === 'net') declaration.role = role;
    declarations.push(declaration);
  });
  return declarations;
}

/** A Verilog-95 port: `a`, `a[3:0]`, `.outside(inside)` or `{a, b}`. */
function readPortName(stream: TokenStream, header: UnitHeader): void {
  const { start } = stream.peek();
  const external = stream.accept('.') ? stream.name().text : undefined;
  const first = stream.index;
  if (external === undefined && stream.text !== '{') stream.name();
  while (['(', '[', '{'].includes(stream.text)) stream.skip();
  const nets = stream.tokens.slice(first, stream.index).filter(({ kind }) => kind === 'word');
  const name =
    external ?? (stream.tokens[first]?.text === '{' ? stream.textFrom(start) : nets[0]!.text);
  const end = stream.previousEnd;
  header.portNames.push({ name, at: start, start, end, nets: nets.map(({ text }) => text) });
}

function hasAnsiPorts(stream: TokenStream): boolean {
  const open = stream.index;
  stream.next();
  while (skipListMacros(stream)) stream.accept(',');
  const isAnsi = startsDeclaration(stream);
  stream.index = open;
  return isAnsi;
}

/** Reads from `module`, `interface` or `package` to the semicolon that ends the header. */
export function readUnitHeader(stream: TokenStream, report: Report): UnitHeader {
  const { text: word, start } = stream.next();
  if (!stream.accept('automatic')) stream.accept('static');
  const { text: name, start: at } = stream.name();
  const header: UnitHeader = {
    keyword: word === 'interface' || word === 'package' ? word : 'module',
    name,
    at,
    start,
    end: at,
    items: [],
    hasParameterList: false,
    portNames: [],
  };
  while (stream.text === 'import' || stream.text.startsWith('`')) {
    if (stream.text === 'import') header.items.push(...readImports(stream));
    else stream.next();
    stream.accept(';');
  }
  if (stream.accept('#') && stream.text === '(') {
    const parameters = readDeclarationList(stream, report, 'parameter');
    header.hasParameterList = parameters.length > 0;
    header.items.push(...parameters);
  }
  if (stream.text === '(') {
    if (hasAnsiPorts(stream)) header.items.push(...readDeclarationList(stream, report, 'port'));
    else readList(stream, report, () => readPortName(stream, header));
  }
  if (!stream.accept(';')) report(stream.failure('";"'));
  header.end = stream.previousEnd;
  return header;
}

/** Reads from `function` or `task` to the semicolon; the caller adds the body. */
export function readSubroutineHeader(stream: TokenStream, report: Report): Subroutine {
  const { text: word, start } = stream.next();
  if (!stream.accept('automatic')) stream.accept('static');
  const signatureStart = stream.peek().start;
  const returns = word === 'task' ? IMPLICIT_TYPE : readDataType(stream);
  let token = stream.name();
  while (stream.accept('::') || stream.accept('.')) token = stream.name();
  const ports = stream.text === '(' ? readDeclarationList(stream, report, 'port') : [];
  const signature = stream.textFrom(signatureStart).replace(/\( /g, '(').replace(/ \)/g, ')');
  stream.expect(';');
  const named = { name: token.text, at: token.start, start, end: stream.previousEnd };
  return { kind: 'subroutine', ...named, signature, returns, ports, body: [] };
}
