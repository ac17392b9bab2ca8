// Writes text into Markdown so that it stays text, for GitHub, JupyterLab and MyST alike.
import { maxOf } from '../io/totals.js';

/** `#` and `_` mean nothing inside a word, so `step#1` and snake_case stay readable. */
const INLINE_MARKS = /[\\`*[\]<>&$~{]|(?<!\S)#|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

/** Each line break or other control character becomes a space, together with the space around it. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, (gap) => (/\p{Cc}/u.test(gap) ? ' ' : gap));
}

/** For part of a line: a heading, a cell of a `tableRow` or a phrase. */
export function escapeMarkdown(text: string): string {
  return oneLine(text).replace(INLINE_MARKS, '\\$&');
}

/** For text that starts a line, where it could also open a list or a directive. */
export function escapeParagraph(text: string): string {
  return escapeMarkdown(text)
    .trim()
    .replace(/^[+=:%-]/, '\\$&')
    .replace(/^(\d+)([.)](?: |$))/, '$1\\$2');
}

/** More backticks than any run in `text`, so that nothing closes them early. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat(maxOf(text.match(/`+/g) ?? [], (run) => run.length + 1, least));
}

export function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  const padding = fence.length > 1 ? ' ' : '';
  return `${fence}${padding}${oneLine(text)}${padding}${fence}`;
}

/** `info` is a language, or a MyST directive with its argument. */
export function codeBlock(text: string, info: string = ''): string {
  const fence = fenceFor(text, 3);
  return `${fence}${info}\n${text}\n${fence}`;
}

/** `cells` are Markdown. A bar would end a cell even inside a code span. */
export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}
