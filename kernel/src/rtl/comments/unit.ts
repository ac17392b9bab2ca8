/** The documentation of a module, interface or package as a whole. */
import path from 'node:path';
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

function declares(source: Source, name: string): boolean {
  return (
    /^\w+$/.test(name) &&
    new RegExp(`^\\s*(module|interface|package)\\s+${name}\\b`, 'm').test(source.text)
  );
}

function unitTag(comment: Comment): string | undefined {
  return hasTags(comment)
    ? parseComment(comment).tags.find(({ name }) => UNIT_TAGS.has(name))?.text
    : undefined;
}

/** A line about the include or import under it. */
function isRemark({ lines, source, end }: Comment): boolean {
  const isAbove = /^\r?\n[ \t]*(`|import\b)/.test(source.text.slice(end, end + 40));
  return (
    isAbove && lines.length === 1 && /includ|import|macro|defin|timescale/i.test(lines[0]!.text)
  );
}

/**
 * The comments that may describe a unit, the likeliest first. The head of a file speaks of the unit
 * that the file is named after, even where helper modules come first.
 */
function candidatesFor(name: string, source: Source, start: number): Comment[] {
  const fileUnit = path.basename(source.path).replace(/\..*/, '');
  const firstUnit = source.text.search(
    /^\s*(?:module|interface|package)\s+\w+\s*(?:[#(;]|import|$)/m,
  );
  const isFileHead = (comment: Comment): boolean =>
    comment.end <= firstUnit && /\n\s*\n/.test(source.text.slice(comment.end, firstUnit + 2));
  const isForAnother = (comment: Comment): boolean => {
    const subject = unitTag(comment) ?? (isFileHead(comment) ? fileUnit : name);
    return subject !== name && declares(source, subject);
  };
  const above = commentsAbove(source, start);
  const head =
    name === fileUnit && firstUnit > 0 ? commentsAbove(source, firstUnit).filter(isFileHead) : [];
  const own = [...above, ...head].filter((comment) => !isForAnother(comment));
  const named = commentsBetween(source, 0, source.text.length).filter(
    (each) => unitTag(each) === name,
  );
  return [
    ...named,
    ...own.filter(({ isDoc }) => isDoc),
    ...own.filter((each) => !each.isDoc && !isRemark(each)),
  ];
}

export function readUnitComments(unit: Unit, text: MappedText): UnitComments {
  const { source, offset: start } = text.origin(unit.start);
  const last = text.origin(unit.end - 1);
  const inside = commentsBetween(source, start, last.source === source ? last.offset : start);
  const followsName = (comment: Comment): boolean =>
    comment.isDoc && /^\w+\s+[\w$]+\s*#?[(;]?[ \t]*$/.test(source.text.slice(start, comment.start));
  const ranked = [
    ...candidatesFor(unit.name, source, start),
    ...inside.slice(0, 1).filter(followsName),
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
  const tagged = [...new Set([...ranked, ...inside].filter(hasTags))];
  result.tags = tagged
    .sort((left, right) => left.start - right.start)
    .flatMap((each) => parseComment(each).tags);
  for (const { name, text: stated, comment } of result.tags) {
    if (!FACT_TAGS.has(name) || name === 'file' || !stated || inside.includes(comment)) continue;
    result.facts.push({ label: name[0]!.toUpperCase() + name.slice(1), text: stated });
  }
  return result;
}
