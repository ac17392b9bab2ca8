import { LIMITS } from '../limits.js';

/** A file expands to more text than is allowed. */
export class LimitReached extends Error {}

export interface Macro {
  /** Undefined for a macro that takes no parentheses. */
  parameters?: { name: string; fallback: string }[];
  body: string;
}

export const STRING = String.raw`"(?:[^"\\\n]|\\[^])*"`;
/** Stands for a quote within a string that is being built, until its macros are expanded. */
const QUOTE = '\u0001';
const COMMENT = String.raw`//[^\n]*|/\*[^]*?\*/`;
const ARGUMENT_PIECE = new RegExp(
  String.raw`\x60\\\x60"|\x60"|${STRING}|${COMMENT}|[()[\]{},]`,
  'g',
);
const DEFINITION_PIECE = new RegExp(
  String.raw`\x60\\\x60"|\x60"|${STRING}|${COMMENT}|\\[ \t]*\r?\n|\n`,
  'g',
);
const BODY_PIECE = new RegExp(String.raw`\x60\\\x60"|\x60"|\x60\x60|${STRING}|[\w$]+`, 'g');

/** Splits `(a, f(b, c))`, which opens at `open`. Undefined when it never closes. */
export function readMacroArguments(
  text: string,
  open: number,
): { values: string[]; end: number } | undefined {
  const values: string[] = [];
  let depth = 0;
  let value = '';
  let copied = open + 1;
  ARGUMENT_PIECE.lastIndex = copied;
  for (let match = ARGUMENT_PIECE.exec(text); match; match = ARGUMENT_PIECE.exec(text)) {
    const [piece] = match;
    const endsValue = depth === 0 && (piece === ',' || piece === ')');
    if (endsValue || piece.startsWith('/')) {
      value += `${text.slice(copied, match.index)} `;
      copied = ARGUMENT_PIECE.lastIndex;
    }
    if (endsValue) {
      // An escaped identifier ends at a space.
      values.push(value.trim().replace(/\\\S+$/, '$& '));
      value = '';
      if (piece === ')') return { values, end: copied };
    } else if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) depth--;
  }
  return undefined;
}

/** Reads what follows a macro's name in `define`: to the end of the line, continuations included. */
export function readDefinition(text: string, start: number): { macro: Macro; end: number } {
  let body = '';
  let copied = start;
  let end = text.length;
  let isQuoted = false;
  DEFINITION_PIECE.lastIndex = start;
  for (let match = DEFINITION_PIECE.exec(text); match; match = DEFINITION_PIECE.exec(text)) {
    const [piece] = match;
    if (piece === '\n') {
      end = match.index;
      break;
    }
    if (piece === '`"') isQuoted = !isQuoted;
    if (isQuoted && piece.startsWith('/')) DEFINITION_PIECE.lastIndex = match.index + 1;
    else if (piece.startsWith('/') || piece.startsWith('\\')) {
      const continues = piece.startsWith('//') && piece.trimEnd().endsWith('\\');
      body += text.slice(copied, match.index) + (continues || piece[0] === '\\' ? '\n' : ' ');
      copied = DEFINITION_PIECE.lastIndex += Number(continues);
    }
  }
  body += text.slice(copied, end);
  const list = body.startsWith('(') ? readMacroArguments(body, 0) : undefined;
  if (!list) return { macro: { body: body.trim() }, end };
  const parameters = list.values.map((value) => {
    const [name = '', ...fallback] = value.split('=');
    return { name: name.trim(), fallback: fallback.join('=').trim() };
  });
  return { macro: { parameters, body: body.slice(list.end).trim() }, end };
}

const pieces = new WeakMap<Macro, RegExpExecArray[]>();

/** The places in a macro's body where something is put in. */
function piecesOf(macro: Macro): RegExpExecArray[] {
  if (!pieces.has(macro)) {
    const isActive = ([piece]: RegExpExecArray): boolean =>
      piece.startsWith('`') || !!macro.parameters?.some(({ name }) => name === piece);
    pieces.set(macro, [...macro.body.matchAll(BODY_PIECE)].filter(isActive));
  }
  return pieces.get(macro)!;
}

/** Puts the arguments into the body, pastes, and builds strings. `expand` is applied inside those. */
export function substitute(
  macro: Macro,
  values: string[],
  expand: (text: string) => string,
): string {
  const bound = new Map(
    macro.parameters?.map(({ name, fallback }, index) => [name, values[index] || fallback]),
  );
  const sections = [''];
  let copied = 0;
  for (const { 0: piece, index } of piecesOf(macro)) {
    const isQuoted = sections.length % 2 === 0;
    let replacement = bound.get(piece) ?? piece;
    if (piece === '``' || piece === '`"') replacement = '';
    else if (piece === '`\\`"') replacement = QUOTE;
    else if (isQuoted) replacement = replacement.replace(/\\?"/g, QUOTE);
    sections[sections.length - 1] += macro.body.slice(copied, index) + replacement;
    copied = index + piece.length;
    if (sections.at(-1)!.length > LIMITS.expandedCharacters) throw new LimitReached();
    if (piece === '`"') sections.push('');
  }
  sections[sections.length - 1] += macro.body.slice(copied);
  return sections
    .map((text, index) =>
      index % 2
        ? `"${expand(text)
            .replaceAll(QUOTE, '\\"')
            .replace(/\s*\n\s*/g, ' ')}"`
        : text,
    )
    .join('');
}

/** Reads `NAME` or `NAME=VALUE`, as `-D` and `+define+` give them. */
export function macrosFromDefines(defines: readonly string[]): Map<string, Macro> {
  return new Map(
    defines.map((define) => {
      const [name = '', ...value] = define.split('=');
      return [name.trim(), { body: value.length > 0 ? value.join('=') : '1' }];
    }),
  );
}
