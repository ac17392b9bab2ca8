/** The documentation of a module, interface or package as a whole. */
import type { Documented } from '../../../../schemas/design.js';
import type { MappedText, Source } from '../preprocess/source-map.js';
import type { Unit } from '../syntax/tree.js';
import { rangeOf, undocumented } from './attach.js';
import { type Fact, readBanner } from './banner.js';
import { type Comment, commentBefore, commentsBetween } from './scan.js';
import { FACT_TAGS, hasTags, parseComment, type ParsedTag, UNIT_TAGS } from './tags.js';

export interface UnitComments extends Documented {
  facts: Fact[];
  tags: ParsedTag[];
}

const UNIT_END = /\bend(?:module|interface|package|program|class|primitive)\b/;
const OWN_SUBJECT =
  /^[ \t\r]*\n?\s?[ \t]*(?:`(?:define|undef)|typedef|localparam|parameter|function)\b/;

/** The comments between the previous unit and this one, the nearest first. */
function commentsAbove(source: Source, start: number): Comment[] {
  const comments: Comment[] = [];
  for (let comment; (comment = commentBefore(source, start)); start = comment.start) {
    const between = source.text.slice(comment.end, start);
    if (UNIT_END.test(between)) break;
    if (comment.startsLine && !OWN_SUBJECT.test(between)) comments.push(comment);
  }
  return comments;
}

export function readUnitComments(unit: Unit, text: MappedText): UnitComments {
  const { source, offset: start } = text.origin(unit.start);
  const last = text.origin(unit.end - 1);
  const inside = commentsBetween(source, start, last.source === source ? last.offset : start);
  const above = commentsAbove(source, start);
  const unitTag = (comment: Comment): ParsedTag | undefined =>
    hasTags(comment)
      ? parseComment(comment).tags.find(({ name }) => UNIT_TAGS.has(name))
      : undefined;
  const named = commentsBetween(source, 0, source.text.length).find(
    (each) => unitTag(each)?.text === unit.name,
  );
  const isForAnother = (comment: Comment): boolean => {
    const name = unitTag(comment)?.text.replace(/[^\w$]/g, '');
    return (
      !!name &&
      name !== unit.name &&
      new RegExp(`^\\s*(module|interface|package)\\s+${name.replaceAll('$', '\\$')}\\b`, 'm').test(
        source.text,
      )
    );
  };
  const own = above.filter((comment) => !isForAnother(comment));
  const onHeaderLine = inside.filter(
    (comment) =>
      comment.isDoc &&
      comment.line === source.lineAt(start) &&
      unit.items.every((item) => !('at' in item) || text.origin(item.at).offset > comment.start),
  );
  // A remark on an include or a directive is the last resort.
  const isRemark = (comment: Comment): boolean =>
    comment.lines.length === 1 &&
    /^\r?\n[ \t]*(`|import\b)/.test(source.text.slice(comment.end, comment.end + 40));
  const ranked = [
    ...(named ? [named] : []),
    ...own.filter(({ isDoc }) => isDoc),
    ...onHeaderLine,
    ...own.filter((each) => !each.isDoc && !isRemark(each)),
  ];

  const result: UnitComments = { ...undocumented(), facts: [], tags: [] };
  for (const comment of new Set(ranked)) {
    const { lines, korean } = parseComment(comment);
    const { description, facts } = readBanner(lines, unit.name);
    result.facts.push(...facts);
    if (result.comment || (!description && !korean)) continue;
    Object.assign(result, {
      description,
      translations: korean ? { ko: korean } : {},
      comment: rangeOf(comment),
    });
  }
  const tagged = [...new Set([...(named ? [named] : []), ...own, ...inside])].filter(hasTags);
  result.tags = tagged
    .sort((left, right) => left.start - right.start)
    .flatMap((each) => parseComment(each).tags);
  for (const { name, text: stated, comment } of result.tags) {
    if (!FACT_TAGS.has(name) || name === 'file' || !stated || inside.includes(comment)) continue;
    result.facts.push({ label: name[0]!.toUpperCase() + name.slice(1), text: stated });
  }
  return result;
}
