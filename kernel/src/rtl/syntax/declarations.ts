import { readExpressionText } from './expression.js';
import { DIRECTIONS, NET_TYPES, QUALIFIERS, TYPE_KEYWORDS } from './keywords.js';
import { ParseFailure, TokenStream } from './tokens.js';
import type { DataType, Declaration, Dimension, EnumItem, PortDirection } from './tree.js';

export const IMPLICIT_TYPE: DataType = { form: 'implicit', text: '', name: '', packed: [] };

export function readDimensions(stream: TokenStream): Dimension[] {
  const dimensions: Dimension[] = [];
  while (stream.accept('[')) {
    const dimension: Dimension = {};
    if ([']', '$', '*'].includes(stream.text)) stream.skipTo(';');
    else dimension.left = readExpressionText(stream);
    if (stream.accept(':')) dimension.right = readExpressionText(stream);
    stream.expect(']');
    dimensions.push(dimension);
  }
  return dimensions;
}

export function dimensionsText(dimensions: readonly Dimension[]): string {
  return dimensions.map(({ left = '', right }) => `[${left}${right ? `:${right}` : ''}]`).join('');
}

/** After `wire a`, a new line that starts with two names is another item, not the name of an `a`. */
function lacksSemicolon(stream: TokenStream, ahead: number): boolean {
  if (!stream.isName(ahead + 1) && stream.peek(ahead + 1).text !== '#') return false;
  return stream.source.slice(stream.peek(ahead - 1).end, stream.peek(ahead).start).includes('\n');
}

/** In `a [1:0] b` the first name is a type; in `a [1:0]` it is the thing declared. */
function startsWithNamedType(stream: TokenStream): boolean {
  if (!stream.isName() && stream.text !== 'interface') return false;
  let ahead = 1;
  for (;;) {
    const { text } = stream.peek(ahead);
    if (text === '::' || text === '.') ahead += 2;
    else if (text === '#') ahead = stream.pastBrackets(ahead + 1);
    else if (text === '[') ahead = stream.pastBrackets(ahead);
    else return stream.isName(ahead) && !text.startsWith('`') && !lacksSemicolon(stream, ahead);
  }
}

function readEnumItem(stream: TokenStream): EnumItem {
  const { text: name, start } = stream.name();
  const [range] = readDimensions(stream);
  const value = stream.accept('=') ? readExpressionText(stream) : undefined;
  return { name, at: start, start, end: stream.previousEnd, range, value };
}

function readTypeBody(stream: TokenStream, type: DataType): void {
  if (stream.accept('enum')) {
    type.form = 'enum';
    if (stream.text !== '{') type.base = readDataType(stream, true);
    stream.expect('{');
    type.members = stream.list(() => readEnumItem(stream));
    stream.expect('}');
    return;
  }
  type.form = stream.next().text === 'union' ? 'union' : 'struct';
  if (!stream.accept('tagged')) stream.accept('soft');
  type.isPacked = stream.accept('packed');
  readSigning(stream, type);
  stream.expect('{');
  type.fields = [];
  while (!stream.accept('}')) {
    type.fields.push(...readDeclarations(stream));
    stream.expect(';');
  }
}

function readSigning(stream: TokenStream, type: DataType): void {
  if (stream.accept('signed')) type.signed = true;
  else if (stream.accept('unsigned')) type.signed = false;
}

/** `isCertain` says that a type stands here, so that a lone name is one. */
export function readDataType(stream: TokenStream, isCertain: boolean = false): DataType {
  const { start, text } = stream.peek();
  const type: DataType = { form: 'implicit', text: '', name: '', packed: [] };
  if (text === 'enum' || text === 'struct' || text === 'union') readTypeBody(stream, type);
  else if (
    TYPE_KEYWORDS.has(text) &&
    ![',', ';', ')', '='].includes(isCertain ? '' : stream.peek(1).text)
  ) {
    type.form = 'keyword';
    type.name = stream.next().text;
  } else if (text === 'type' && stream.peek(1).text === '(') {
    stream.index += 2;
    type.form = 'typeof';
    type.name = stream.skipTo(';');
    stream.expect(')');
  } else if (text !== 'signed' && text !== 'unsigned') {
    if (isCertain ? stream.isName() : startsWithNamedType(stream)) readNamedType(stream, type);
  }
  readSigning(stream, type);
  type.packed = readDimensions(stream);
  if (type.members || type.fields) {
    const head = [
      type.form,
      type.base?.text,
      type.isPacked && 'packed',
      dimensionsText(type.packed),
    ];
    type.text = head.filter(Boolean).join(' ');
  } else type.text = stream.textFrom(start).replace(/(?<=\[) | (?=\])/g, '');
  return type;
}

function readNamedType(stream: TokenStream, type: DataType): void {
  type.form = 'named';
  type.name = stream.next().text;
  for (;;) {
    if (stream.accept('#')) stream.skip();
    else if (stream.accept('.')) type.modport = stream.name().text;
    else if (stream.accept('::')) {
      type.package = type.name;
      type.name = stream.name().text;
    } else return;
  }
}

/** Null when the text is not a data type. */
export function parseDataType(text: string): DataType | null {
  try {
    const stream = new TokenStream(text);
    const type = readDataType(stream, true);
    return stream.atEnd ? type : null;
  } catch (error) {
    if (error instanceof ParseFailure) return null;
    throw error;
  }
}

/**
 * Reads one name with whatever stands before it: direction, kind and type. A bare name takes all
 * of that from `previous`, as in `input logic a, b`.
 */
export function readDeclaration(stream: TokenStream, previous?: Declaration): Declaration {
  const { start } = stream.peek();
  const firstIndex = stream.index;
  let role = previous?.role ?? 'variable';
  let direction = previous?.direction;
  for (; ; stream.next()) {
    const word = stream.text;
    if (stream.peek(1).kind === 'symbol' && stream.isName()) break;
    if (DIRECTIONS.has(word)) {
      role = 'port';
      direction = word as PortDirection;
    } else if (word === 'parameter' || word === 'localparam' || word === 'typedef') role = word;
    else if (word === 'specparam') role = 'localparam';
    else if (NET_TYPES.has(word)) role = role === 'variable' ? 'net' : role;
    else if (!QUALIFIERS.has(word)) break;
  }
  if (role === 'net' && stream.text === '(') stream.skip();
  let isType = stream.isName(1) && stream.accept('type');
  let type = isType ? IMPLICIT_TYPE : readDataType(stream);
  if (role === 'net' && stream.accept('#')) stream.skip();
  const inherits = previous !== undefined && stream.index === firstIndex;
  if (inherits) {
    type = previous.type;
    isType = previous.isType ?? false;
  }
  const { text: word, start: at } = stream.name();
  // What an undefined macro declares is unknown, so its whole call stands for the name.
  const isCall = word.startsWith('`') && stream.text === '(';
  if (isCall) stream.skip();
  const name = isCall ? stream.textFrom(at) : word;
  const unpacked = readDimensions(stream);
  let value: string | undefined;
  if (isType) {
    type = stream.accept('=') ? readDataType(stream, true) : IMPLICIT_TYPE;
    value = type.text || undefined;
  } else if (stream.accept('=')) value = readExpressionText(stream);
  const declaration: Declaration = {
    kind: 'declaration',
    role,
    name,
    at,
    start: inherits ? previous.start : start,
    end: stream.previousEnd,
    direction,
    type,
    unpacked,
    value,
  };
  if (isType) declaration.isType = true;
  if (stream.tokens[firstIndex]?.text === 'const') declaration.isConst = true;
  return declaration;
}

/** Reads `type a, b = 1, c`, up to but without the semicolon. */
export function readDeclarations(stream: TokenStream): Declaration[] {
  let previous: Declaration | undefined;
  return stream.list(() => (previous = readDeclaration(stream, previous)));
}

export function startsDeclaration(stream: TokenStream): boolean {
  const word = stream.text;
  if (["'", '=', '<='].includes(stream.peek(1).text)) return false;
  return (
    DIRECTIONS.has(word) ||
    NET_TYPES.has(word) ||
    TYPE_KEYWORDS.has(word) ||
    QUALIFIERS.has(word) ||
    /^(parameter|localparam|specparam|typedef|enum|struct|union|type)$/.test(word) ||
    startsWithNamedType(stream)
  );
}
