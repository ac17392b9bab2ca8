/** Finds the comment that belongs to a declaration, in the file as the user wrote it. */
import type { CommentRange, Documented } from '../../../../schemas/design.js';
import type { MappedText, Source } from '../preprocess/source-map.js';
import type { Named } from '../syntax/tree.js';
import { toMarkdown } from './markdown.js';
import { decoratedTitle, isCode, isRule, RULE_MARK } from './noise.js';
import { type Comment, commentBefore, commentsBetween } from './scan.js';
import { parseComment, type ParsedTag } from './tags.js';

const HEADING_WORDS =
  /^(?:(?:\S+\s+){0,4}(?:in|out)puts|(?:in|out)put|(?:\S+\s+){0,4}(?:interfaces?|signals|ports|parameters|params|constants|types|definitions|declarations|i\/f|i\/o|channel)|clocks?\s*(?:and|&|\/|,)\s*resets?|(?:to|from)(?:\/\w+)?\s+\S+)\s*:?$/i;
const MAX_HEADING = 72;

export function undocumented(): Documented {
  return { description: '', translations: {}, comment: null };
}

export function rangeOf({ source, start, end, line }: Comment): CommentRange {
  return { file: source.path, start, end, line };
}

export function documentedBy(comment: Comment | undefined, lines?: string[]): Documented {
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

interface Place {
  source: Source;
  start: number;
  end: number;
  line: number;
}

/** Splits a comment into the heading that its rules mark, if any, and the rest. */
function ruledHeading(comment: Comment): { heading?: string; rest: string[] } {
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

  private placeOf({ at, start, end }: Named): Place {
    const [name, first, last] = [
      this.text.origin(at),
      this.text.origin(start),
      this.text.origin(end - 1),
    ];
    const { source } = name;
    const line = source.lineAt(name.offset);
    // A name on a line of its own, in a list that shares a type, has its own comments.
    const startsLine = source.text.slice(source.lineStarts[line - 1], name.offset).trim() === '';
    const isListed =
      startsLine && /,\s*$/.test(this.text.text.slice(Math.max(start, at - 200), at));
    const macro = last.isExpanded
      ? /^`\w+(\([^()\n]*\))?/.exec(last.source.text.slice(last.offset, last.offset + 200))
      : null;
    return {
      source,
      line,
      start: isListed || first.source !== source ? name.offset : first.offset,
      end: last.source === source ? last.offset + (macro?.[0].length ?? 1) : name.offset,
    };
  }

  private trailing({ source, end }: Place): Comment | undefined {
    const lineEnd = source.lineStarts[source.lineAt(end)] ?? source.text.length;
    return commentsBetween(source, end, lineEnd).find((comment, index, all) => {
      const between = source.text.slice(all[index - 1]?.end ?? end, comment.start);
      const isOwn =
        /^\s*(?:,\s*\w+\s*)*[\s,;)]*$/.test(between) && (index === 0 || all[0]!.start - end < 40);
      // In `a, /** text */ input b` the comment is the next declaration's.
      const leadsOn =
        /[,;]/.test(between) && /^\s*\w/.test(source.text.slice(comment.end, lineEnd));
      return (
        isOwn &&
        !leadsOn &&
        (documentedBy(comment).comment !== null || parseComment(comment).tags.length > 0)
      );
    });
  }

  /** The comment right above, or right before on the same line. Pragmas between are passed over. */
  private leading({ source, start }: Place): Comment | undefined {
    for (
      let comment = commentBefore(source, start);
      comment;
      comment = commentBefore(source, start)
    ) {
      const between = source.text.slice(comment.end, start);
      if (between.length > 400 || !/^[ \t\r]*\n?[ \t,]*(?:\(\*[^\n]*\*\)\s*)?$/.test(between))
        break;
      if (!comment.startsLine && (between.includes('\n') || !comment.isDoc)) break;
      const { lines, tags, korean } = parseComment(comment);
      if (lines.length > 0 || tags.length > 0 || korean) return comment;
      start = comment.start;
    }
    return undefined;
  }

  /** The comments that may document `named`, the likeliest first. */
  candidates(named: Named): Comment[] {
    const place = this.placeOf(named);
    const [before, after] = [this.leading(place), this.trailing(place)];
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

  /** Describes a list of ports, and gives each the heading that it stands under. */
  describePorts(ports: readonly Named[]): (Documented & { group: string | null })[] {
    const places = ports.map((port) => this.placeOf(port));
    const gapBefore = (index: number): string => {
      const [previous, place] = [places[index - 1], places[index]];
      if (!previous || !place || previous.source !== place.source) return '\n\n';
      return place.source.text.slice(previous.end, Math.max(previous.end, place.start));
    };
    const commentsAbove = (index: number): Comment[] => {
      const place = places[index]!;
      const from = index > 0 ? place.start - gapBefore(index).length : this.listStart(place);
      return commentsBetween(place.source, from, place.start).filter((each) => each.startsLine);
    };
    const opensRun = (index: number): boolean =>
      /\n[ \t\r]*\n/.test(gapBefore(index)) ||
      commentsAbove(index).some((comment) => comment.lines.some(({ text }) => isCode(text))) ||
      this.leading(places[index]!) !== undefined;
    const isShared = (index: number): boolean => index + 1 < ports.length && !opensRun(index + 1);
    const commented = places.flatMap((place, index) =>
      this.leading(place) ? [isShared(index)] : [],
    );
    // Where most ports have a comment of their own above them, one above two ports is no heading.
    const describesEach =
      commented.filter((shared) => !shared).length > 3 * commented.filter(Boolean).length + 2;
    let [group, isRuled]: [string | null, boolean] = [null, false];
    return ports.map((port, index) => {
      const place = places[index]!;
      const leading = this.leading(place);
      let documented = this.describe(port);
      if (!isRuled && /\n[ \t\r]*\n/.test(gapBefore(index))) group = null;
      for (const comment of commentsAbove(index)) {
        const { heading, rest } = ruledHeading(comment);
        const [first = '', ...more] = toMarkdown(rest).split(/\s*\n\s*/);
        const text = [first, more.join(' ')]
          .filter(Boolean)
          .join(HEADING_WORDS.test(first) ? ': ' : ' ');
        const coversSeveral = comment !== leading || (isShared(index) && !describesEach);
        const isSentence = /(?:\S+ ){4}.*\w\.$/.test(text);
        const isOwn = documented.comment?.start === comment.start;
        const isTitle =
          text !== '' && text.length <= MAX_HEADING && !comment.isDoc && !text.includes(port.name);
        if (heading) [group, isRuled] = [heading, true];
        else if (
          isTitle &&
          (HEADING_WORDS.test(text) || (coversSeveral && !(isOwn && isSentence)))
        ) {
          [group, isRuled] = [text.replace(/\s*[:.]$/, ''), comment !== leading];
          if (isOwn) documented = undocumented();
        }
      }
      return { ...documented, group };
    });
  }

  /** Where the comments that stand above the first of a list begin. */
  private listStart({ source, start }: Place): number {
    for (let comment; (comment = commentBefore(source, start)); start = comment.start) {
      if (source.text.slice(comment.end, start).trim() !== '') break;
    }
    return start;
  }
}
