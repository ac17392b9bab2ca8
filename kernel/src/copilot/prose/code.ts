/** Tells code from comments, and proves that a change of prose has changed nothing else. */
import { UserError } from '../../io/errors.js';
import { tokenize } from '../../rtl/syntax/tokens.js';

/** Strings and escaped names are matched too, since either may hold `//`. */
const PIECE = /\/\/[^\r\n]*|\/\*[^]*?\*\/|"""[^]*?"""|"(?:[^"\\\n]|\\[^])*"|\\\S+/g;
const TOOLS =
  'synopsys|synthesis|pragma|verilator|cadence|ambit|altera|xilinx|exemplar|lattice|spyglass|leda|vcs|slang|svlint|surefire|tmrg|coverage|lint|ri';
/** A comment that opens with a tool's name is addressed to that tool. */
const OPENS_WITH_TOOL = new RegExp(String.raw`^[\s/*!<]*(?:${TOOLS})(?:\s|_\w|$)`, 'i');
const DIRECTIVE = new RegExp(
  String.raw`translate[_ ]o(?:n|ff)\b|\b(?:full|parallel)_case\b|\b(?:lint|coverage|synthesis)_o(?:n|ff)\b|\b(?:${TOOLS})\s+(?:\w+_\w+|attribute)|\bveri(?:log|ble)_\w+:|\bAUTO(?:ARG|INST|WIRE|REG)`,
  'i',
);

const isComment = (piece: string): boolean => piece.startsWith('/');

/** Whether some tool might act on this line of a comment. It errs towards yes. */
export function isPragma(line: string): boolean {
  return OPENS_WITH_TOOL.test(line) || DIRECTIVE.test(line);
}

function commentsOf(text: string): string[] {
  return (text.match(PIECE) ?? []).filter(isComment);
}

/** The tokens of code, which no reformatting changes. */
export function codeTokens(text: string): string {
  const code = text.replace(PIECE, (piece) => (isComment(piece) ? ' ' : piece));
  return tokenize(code)
    .map((token) => token.text)
    .join(' ');
}

/** The words of comments, which no rewrapping changes. */
export function commentWords(text: string): string {
  return (
    commentsOf(text)
      .join(' ')
      .match(/[\p{L}\p{N}_]+/gu) ?? []
  ).join(' ');
}

/** The lines of code with the pragmas among them, and no other comment. */
function effectiveLines(text: string): string {
  const keepPragmas = (comment: string): string => {
    // To some tools a backslash at the end of a comment hides the next line.
    const acts = (line: string): boolean => isPragma(line) || line.trimEnd().endsWith('\\');
    return ` ${comment
      .split(/\r\n?|\n/)
      .filter(acts)
      .join('\0')} `;
  };
  return text
    .replace(PIECE, (piece) => (isComment(piece) ? keepPragmas(piece) : piece))
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}

/**
 * Stricter than equal tokens: attributes, the line ends that close directives, and pragmas in
 * comments must all be the same too.
 */
export function proveSameCode(before: string, after: string, file: string): void {
  if (effectiveLines(before) === effectiveLines(after)) return;
  throw new UserError(
    `${file}: this would change the code or a pragma, and not only prose. Edit the proposal, or reject it.`,
  );
}

/** Why one line of prose cannot stand in a comment, if it cannot. */
export function hazardOf(text: string): string | undefined {
  if (/\*\/|\/\*/.test(text)) return 'it holds a comment delimiter';
  if (isPragma(text)) return 'a tool could read it as a pragma';
  if (/(?:^|\s)[\\@][a-z]{2}|\\$/i.test(text)) return 'it holds a doc tag or ends in a backslash';
  if (/[\p{Cc}\p{Bidi_Control}\p{Surrogate}]/u.test(text)) return 'it holds a control character';
  return undefined;
}
