import { STRING } from '../preprocess/macros.js';
import { lastAtMost, type Source } from '../preprocess/source-map.js';

export interface CommentLine {
  /** Without the comment's markers, but with its indentation. */
  text: string;
  /** Where `text` starts in the file. */
  offset: number;
}

/** A block comment, or a run of line comments. */
export interface Comment {
  source: Source;
  start: number;
  end: number;
  line: number;
  endLine: number;
  /** Opened by `///`, `//!`, `/**` or `/*!`. */
  isDoc: boolean;
  /** No code stands before it on its line. */
  startsLine: boolean;
  lines: CommentLine[];
}

const PIECE = new RegExp(String.raw`//[^\r\n]*|/\*[^]*?\*/|${STRING}`, 'g');
const DOC_MARKER = /^(?:\/\/[/!](?!\/)|\/\*[*!](?![*/]))<?/;

function blockLines(text: string, start: number, marker: number, column: number): CommentLine[] {
  const rows = text.slice(marker, -2).split('\n');
  const hasStars = rows.slice(1).every((row) => /^\s*(\*|$)/.test(row));
  let offset = start + marker;
  return rows.map((row, index) => {
    const cut = index > 0 && hasStars ? /^\s*(\*(?!\*\*)\*?)?/.exec(row)![0].length : 0;
    // Without stars, the first row is indented by the marker that stands before it.
    const padding = index === 0 && !hasStars ? column + marker : 0;
    const line = {
      text: ' '.repeat(padding) + row.slice(cut).trimEnd(),
      offset: offset + cut - padding,
    };
    offset += row.length + 1;
    return line;
  });
}

function isSlashes(text: string = ''): boolean {
  return /^\/{2,}$/.test(text.trim());
}

function scanComments(source: Source): Comment[] {
  const comments: Comment[] = [];
  let previousColumn = -1;
  for (const { 0: text, index: start } of source.text.matchAll(PIECE)) {
    if (text[0] === '"') continue;
    const line = source.lineAt(start);
    const column = start - source.lineStarts[line - 1]!;
    const startsLine = column < 200 && source.text.slice(start - column, start).trim() === '';
    const docMarker = DOC_MARKER.exec(text)?.[0];
    const isDoc = !!docMarker;
    const marker = docMarker?.length ?? 2;
    const end = start + text.length;
    const comment: Comment = {
      source,
      start,
      end,
      line,
      endLine: line,
      isDoc,
      startsLine,
      lines: [],
    };
    if (text[1] === '*') {
      comment.lines = blockLines(text, start, marker, startsLine ? column : 0);
      comment.endLine = source.lineAt(end);
      comments.push(comment);
      previousColumn = -1;
      continue;
    }
    const previous = comments.at(-1);
    const continues =
      startsLine &&
      previousColumn >= 0 &&
      previous?.endLine === line - 1 &&
      (previous.startsLine || (column >= previousColumn - 1 && column > 8)) &&
      (previous.isDoc === isDoc || isSlashes(text) || isSlashes(previous.lines.at(-1)?.text));
    if (continues) Object.assign(previous, { end, endLine: line });
    else {
      comments.push(comment);
      previousColumn = column;
    }
    comments.at(-1)!.lines.push({ text: text.slice(marker).trimEnd(), offset: start + marker });
  }
  return comments;
}

interface CommentIndex {
  comments: Comment[];
  starts: number[];
}

const scanned = new WeakMap<Source, CommentIndex>();

function indexOf(source: Source): CommentIndex {
  let index = scanned.get(source);
  if (!index) {
    const comments = scanComments(source);
    index = { comments, starts: comments.map((comment) => comment.start) };
    scanned.set(source, index);
  }
  return index;
}

/** The comments of a file that start at or after `start` and before `end`. */
export function commentsBetween(source: Source, start: number, end: number): Comment[] {
  const { comments, starts } = indexOf(source);
  return comments.slice(lastAtMost(starts, start - 1) + 1, lastAtMost(starts, end - 1) + 1);
}

/** The last comment that starts before `offset`. */
export function commentBefore(source: Source, offset: number): Comment | undefined {
  const { comments, starts } = indexOf(source);
  return comments[lastAtMost(starts, offset - 1)];
}
