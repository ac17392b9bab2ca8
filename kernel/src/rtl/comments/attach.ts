/** Finds the comment that belongs to a declaration, in the file as the user wrote it. */
import type { CommentRange, Documented } from '../../../../schemas/design.js';
import type { MappedText, Source } from '../preprocess/source-map.js';
import type { Named } from '../syntax/tree.js';
import { toMarkdown } from './markdown.js';
import { decoratedTitle, isRule, RULE_MARK } from './noise.js';
import { type Comment, commentBefore, commentsBetween } from './scan.js';
import { parseComment, type ParsedTag } from './tags.js';

/** Names a group, as `AXI interface` does and `Width of the AXI interface` does not. */
export const HEADING_WORDS =
  /^(?!.*\b(?:of|per|on|enable|number|width)\b)(?:(?:\S+\s+){0,4}(?:in|out)puts|(?:in|out)put|(?:\S+\s+){0,4}(?:interfaces?|signals|ports|parameters|params|constants|types|definitions|declarations|i\/f|i\/o|channel)|clocks?\s*(?:and|&|\/|,)\s*resets?|(?:to|from)(?:\/\w+)?\s+\S+)\s*:?$/i;
export const MAX_HEADING = 72;
/** No more text than this stands between a comment and what it describes. */
const MAX_GAP = 400;

export function undocumented(): Documented {
  return { description: '', translations: {}, comment: null };
}

export function rangeOf({ source, start, end, line }: Comment): CommentRange {
  return { file: source.path, start, end, line };
}

function documentedBy(comment: Comment | undefined, lines?: string[]): Documented {
  if (!comment) return undocumented();
  const { korean, lines: all } = parseComment(comment);
  const description = toMarkdown(lines ?? all);
  if (description === '' && korean === '') return undocumented();
  return { description, translations: korean ? { ko: korean } : {}, comment: rangeOf(comment) };
}

/** What a tag such as `\port NAME text` says, where `text` is what follows the name. */
export function documentedByTag(tag: ParsedTag, text: string): Documented {
  const translations: Record<string, string> = tag.korean ? { ko: tag.korean } : {};
  return { description: toMarkdown(text.split('\n')), translations, comment: rangeOf(tag.comment) };
}

/** It is more than a pragma or old code. */
function saysSomething(comment: Comment): boolean {
  const { lines, tags, korean } = parseComment(comment);
  return lines.length > 0 || tags.length > 0 || korean !== '';
}

export interface Place {
  source: Source;
  start: number;
  end: number;
}

/** Splits a comment into the heading that its rules mark, if any, and the rest. */
export function ruledHeading(comment: Comment): { heading?: string; rest: string[] } {
  const { lines } = parseComment(comment);
  const texts = lines.filter((line) => line !== '' && line !== RULE_MARK);
  const [first = ''] = texts;
  const isBoxed =
    comment.lines.some(({ text }) => isRule(text)) || /\s\/\/$/.test(comment.lines[0]!.text);
  const heading =
    decoratedTitle(first) ??
    (isBoxed && first.length <= MAX_HEADING && !/[a-z]\.$/.test(first) ? first.trim() : undefined);
  const isSentence = isBoxed && /^\s*[a-z]/.test(texts[1] ?? '');
  return heading && !isSentence
    ? { heading, rest: lines.slice(lines.indexOf(first) + 1) }
    : { rest: lines };
}

export class Comments {
  constructor(private readonly text: MappedText) {}

  placeOf({ at, start, end }: Named): Place {
    const name = this.text.origin(at);
    const first = this.text.origin(start);
    const last = this.text.origin(end - 1);
    const { source } = name;
    const line = source.lineAt(name.offset);
    // A name on a line of its own, in a list that shares a type, has its own comments.
    const startsLine = source.text.slice(source.lineStarts[line - 1], name.offset).trim() === '';
    const isListed =
      startsLine && /,\s*$/.test(this.text.text.slice(Math.max(start, at - MAX_GAP), at));
    const macro = last.isExpanded
      ? /^`\w+(\([^()\n]*\))?/.exec(last.source.text.slice(last.offset, last.offset + MAX_GAP))
      : null;
    return {
      source,
      start: isListed || first.source !== source ? name.offset : first.offset,
      end: last.source === source ? last.offset + (macro?.[0].length ?? 1) : name.offset,
    };
  }

  private trailing({ source, end }: Place): Comment | undefined {
    const lineEnd = source.text.indexOf('\n', end) + 1 || source.text.length;
    return commentsBetween(source, end, lineEnd).find((comment, index, all) => {
      const between = source.text.slice(all[index - 1]?.end ?? end, comment.start);
      const isOwn =
        /^\s*(?:,\s*\w+\s*)*[\s,;)]*$/.test(between) &&
        (index === 0 || source.text.slice(end, all[0]!.start).search(/\w/) < 0);
      // In `a, /** text */ input b` the comment is the next declaration's.
      const leadsOn =
        /[,;]/.test(between) && /^\s*\w/.test(source.text.slice(comment.end, lineEnd));
      return isOwn && !leadsOn && saysSomething(comment);
    });
  }

  /** The comment right above, or right before on the same line. Pragmas between are passed over. */
  leading({ source, start }: Place): Comment | undefined {
    for (
      let comment = commentBefore(source, start);
      comment;
      comment = commentBefore(source, start)
    ) {
      const between = source.text.slice(comment.end, start);
      if (between.length > MAX_GAP || !/^[ \t\r]*\n?[ \t,]*(?:\(\*[^\n]*\*\)\s*)?$/.test(between))
        break;
      if (!comment.startsLine && (between.includes('\n') || !comment.isDoc)) break;
      if (saysSomething(comment)) return comment;
      start = comment.start;
    }
    return undefined;
  }

  /** The comments that may document `named`, the likeliest first. */
  candidates(named: Named): Comment[] {
    // The comment at a macro's call speaks of the call, not of each thing that it declares.
    if (this.text.origin(named.at).isExpanded && this.text.origin(named.start).isExpanded)
      return [];
    const place = this.placeOf(named);
    const before = this.leading(place);
    const after = this.trailing(place);
    return (before?.isDoc && !after?.isDoc ? [before, after] : [after, before]).filter(
      (each) => each !== undefined,
    );
  }

  /** Headings are left out: they speak of what follows as a whole. */
  describe(named: Named): Documented {
    for (const comment of this.candidates(named)) {
      const lines = comment.startsLine ? ruledHeading(comment).rest : undefined;
      const documented = documentedBy(comment, lines);
      const isHeading =
        comment.startsLine && !comment.isDoc && HEADING_WORDS.test(documented.description);
      if (documented.comment && !isHeading) return documented;
    }
    return undocumented();
  }
}
