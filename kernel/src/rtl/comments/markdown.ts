/** Turns the plain text of a comment into Markdown that reads as its author laid it out. */
import { decoratedTitle, FENCE, isCode, RULE_MARK, splitParagraphs } from './noise.js';

const LIST_ITEM = /^\s*(?:[-*+•]|>(?=\s+[A-Z])|\d{1,2}[.)])\s+\S/;
const TERM =
  /^\s*(?:[`\w.[\]/'-]+(?: [\w/]+){0,2}\s*(?::|\s[-—=]|=>|->)|\(?[a-z\d]\)|\[\d+\])\s+\S/;
const DRAWING =
  /[─│┌┐└┘├┤┬┴┼═║╔╗╚╝▼▲►◄]|[+|][-=]{2,}|[-=]{2,}[+|]|-{3,}>|<-{3,}|_{3,}[/\\|\s]|[/\\|]_{2,}|‾|^\s*\|.*\|$|^[\s|v^/\\_.:+-]+$/;
const NESTING = '   ';
const TABLE_RULE = /^\s*\|?\s*:?-{2,}:?\s*(\|\s*:?-{2,}:?\s*)+\|?$/;

export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

function leastIndent(lines: readonly string[]): number {
  return lines.reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
}

export function dedent(lines: readonly string[]): string[] {
  const texts = lines.filter((line) => line.trim() !== '' && line !== RULE_MARK);
  const indent = leastIndent(texts);
  return lines.map((line) => (line === RULE_MARK ? line : line.slice(indent)));
}

/** Where text resumes after a gap that is wider than any between words. */
function columnsOf(line: string): number[] {
  return [...line.matchAll(/(?<=[^\s.])\s{2,}(?=\S)|\s(?=\|)/g)].map(
    (gap) => gap.index + gap[0].length,
  );
}

/** Marks the lines whose meaning lies in their layout: drawings, aligned columns and code. */
function layoutLines(lines: readonly string[]): boolean[] {
  const columns = lines.map(columnsOf);
  const isAligned = (index: number): boolean =>
    !LIST_ITEM.test(lines[index]!) &&
    [-2, -1, 1, 2].some((step) =>
      columns[index + step]?.some((at) => columns[index]!.includes(at)),
    );
  const marks = lines.map(
    (line, index) => DRAWING.test(line) || isAligned(index) || (isCode(line) && indentOf(line) > 0),
  );
  const first = marks.indexOf(true);
  const last = marks.lastIndexOf(true);
  if (first < 0 || (first === last && lines.length > 1 && !isCode(lines[first]!)))
    return marks.fill(false);
  const margin = leastIndent(lines.filter((_, index) => marks[index]));
  let from = first;
  let to = last;
  const belongs = (line: string | undefined): boolean =>
    line !== undefined && (indentOf(line) > Math.max(0, margin - 1) || columnsOf(line).length > 0);
  while (belongs(lines[from - 1]) && !lines[from - 1]!.endsWith(':')) from--;
  while (belongs(lines[to + 1])) to++;
  return lines.map((_, index) => index >= from && index <= to);
}

/** Products such as `2*N*M` would otherwise turn into emphasis. */
function escapeStars(text: string): string {
  if (!text.includes('*')) return text;
  const outsideCode = /(`[^`]*`)|(?<=[\w)\]])\*{1,2}(?=[\w($])|(?<=_)\*|\*(?=_)/g;
  const stars = [...text.matchAll(outsideCode)].filter((match) => !match[1]);
  if (stars.length < 2) return text;
  return text.replace(outsideCode, (match, code?: string) => code ?? match.replaceAll('*', '\\*'));
}

/** A link that another documentation tool would resolve leads nowhere here, so only its text stays. */
function inline(text: string): string {
  return escapeStars(
    text.replace(/(?<![\w\]])\[(`[^`]+`|[A-Za-z][^[\]]*)\]\((?!https?:|mailto:)[^\s()]+\)/g, '$1'),
  );
}

function headingOf(line: string): string | undefined {
  return /^\s*(?:#{1,6}|\*\*)\s+(.+?)[\s#]*$/.exec(line)?.[1] ?? decoratedTitle(line);
}

/** Lines such as `name: meaning`, which make a list where two or more stand at one indent. */
function termLines(lines: readonly string[]): Set<string> {
  const terms = lines.filter((line) => TERM.test(line) && !LIST_ITEM.test(line));
  const aligned = terms.filter((line) => indentOf(line) === indentOf(terms.at(-1)!));
  return new Set(aligned.length >= 2 ? aligned : []);
}

/** A new sentence that is not indented below the list's items. */
function endsList(line: string, previous: string, margin: number): boolean {
  if (indentOf(line) > margin || !/^\s*[A-Z]/.test(line)) return false;
  return indentOf(line) < margin || /[.:]$/.test(previous) || line.endsWith(':');
}

function prose(lines: string[]): string {
  const terms = termLines(lines);
  /** The indents of the lists that are open, outermost first. */
  let margins: number[] = [];
  const rows = lines.map((line, index) => {
    const title = headingOf(line);
    if (title) return `\n**${title}**\n`;
    const isTerm = terms.has(line);
    if (!isTerm && !LIST_ITEM.test(line)) {
      if (margins[0] === undefined || !endsList(line, lines[index - 1]!, margins[0]))
        return NESTING.repeat(margins.length) + line.trim();
      margins = [];
      return `\n${line.trim()}`;
    }
    // Markdown lets only a list that counts from one break into a paragraph.
    const needsBlankLine =
      margins.length === 0 && index > 0 && !isTerm && /^\s*(?!1\D)\d/.test(line);
    margins = [...margins.filter((margin) => margin < indentOf(line)), indentOf(line)];
    const item = (isTerm ? '- ' : '') + line.trim().replace(/^[•>]/, '-');
    return (needsBlankLine ? '\n' : '') + NESTING.repeat(margins.length - 1) + item;
  });
  return inline(rows.join('\n').trim());
}

interface Piece {
  isLayout: boolean;
  lines: string[];
}

function piecesOf(paragraph: string[]): Piece[] {
  const marks = layoutLines(paragraph);
  const pieces: Piece[] = [];
  paragraph.forEach((line, index) => {
    if (index === 0 || marks[index] !== marks[index - 1])
      pieces.push({ isLayout: marks[index]!, lines: [] });
    pieces.at(-1)!.lines.push(line);
  });
  return pieces;
}

export function toMarkdown(rawLines: readonly string[]): string {
  if (rawLines.length === 0) return '';
  const lines = dedent(rawLines).map((line, index, all) => {
    const isUnderlined =
      all[index + 2] === RULE_MARK && all[index - 1] === '' && all.slice(index + 3).some(Boolean);
    if (isUnderlined && /^\s*\p{L}[^.:]{0,40}$/u.test(line)) return `# ${line.trim()}`;
    return line === RULE_MARK ? '' : line;
  });
  if (lines.filter(Boolean).length === 1 && !decoratedTitle(lines.join('')))
    return inline(lines.join('').trim());
  const blocks: string[] = [];
  let layout: string[] = [];
  const add = (block?: string): void => {
    if (layout.length > 0) blocks.push(['```text', ...dedent(layout.slice(1)), '```'].join('\n'));
    layout = [];
    if (block) blocks.push(block);
  };
  for (const paragraph of splitParagraphs(lines)) {
    const isMarkdown = paragraph.some((line) => FENCE.test(line) || TABLE_RULE.test(line));
    if (isMarkdown) add(dedent(paragraph).join('\n'));
    else {
      for (const piece of piecesOf(paragraph)) {
        if (piece.isLayout) layout.push('', ...piece.lines);
        else add(prose(piece.lines));
      }
    }
  }
  add();
  return blocks.join('\n\n');
}
