import type { Tag } from '../../../../schemas/design.js';
import { wordSet } from '../syntax/keywords.js';
import { hangingText } from './banner.js';
import { toMarkdown } from './markdown.js';
import { withoutNoise } from './noise.js';
import type { Comment, CommentLine } from './scan.js';

export const UNIT_TAGS = wordSet('module interface package');
/** Doxygen's tags, which existing comments often have. Their text joins the description. */
const PROSE_TAGS = wordSet('brief details description note warning attention remark');
/** Doxygen's tags that become facts. */
export const FACT_TAGS = wordSet(
  'author authors date version copyright title file todo since deprecated',
);
export const KNOWN_TAGS = new Set([
  ...UNIT_TAGS,
  ...wordSet('port param diagram fsm terminal cycle see layout ko reg field return returns'),
  ...PROSE_TAGS,
  ...FACT_TAGS,
]);

export interface ParsedTag extends Tag {
  /** The text of the `\ko` that follows it. */
  korean?: string;
  comment: Comment;
}

export interface ParsedComment {
  /** The untagged text, with the text of `\module` and `\brief`; noise is taken out. */
  lines: string[];
  korean: string;
  /** In source order. A `\ko` is among them only when it belongs to a tag. */
  tags: ParsedTag[];
}

const TAG = /^(\s*)[\\@]([A-Za-z]\w+)(?:\[\w+(?:,\s?\w+)?\])?(?::?\s+|:?$)(.*)$/;
const INLINE_TAG = /(?<=\S\s+)(?=[\\@](?:ko|terminal)(?:\s|$))/;
const HANGUL = /\p{Script=Hangul}/u;

/** A one-line comment can hold `\ko` or `\terminal` after its text. */
function splitInlineTags({ text, offset }: CommentLine): CommentLine[] {
  if (!/[\\@](ko|terminal)/.test(text)) return [{ text, offset }];
  return text.split(INLINE_TAG).map((part) => {
    const line = { text: part.trimEnd(), offset };
    offset += part.length;
    return line;
  });
}

function parse(comment: Comment): ParsedComment {
  if (!comment.lines.some(({ text }) => /[\\@]/.test(text))) {
    const lines = comment.lines.map(({ text }) => text.trim() && text);
    return { lines: withoutNoise(lines, comment.isDoc), korean: '', tags: [] };
  }
  const description: string[] = [];
  const korean: string[] = [];
  const sections: { tag: ParsedTag; lines: string[] }[] = [];
  let current = description;
  let isKorean = false;
  let isFenced = false;
  let followsTag = false;
  let hanging: number | undefined;
  for (const { text, offset } of comment.lines.flatMap(splitInlineTags)) {
    if (/^\s*```/.test(text)) isFenced = !isFenced;
    const [, indent = '', name, rest = ''] = (isFenced ? null : TAG.exec(text)) ?? [];
    if (!name || !(comment.isDoc || KNOWN_TAGS.has(name))) {
      // A blank line ends a tag, but Korean text may go on for paragraphs.
      const isNewParagraph =
        !isFenced && text.trim() !== '' && current.at(-1) === '' && !/^\s*```/.test(text);
      if (isNewParagraph && !(isKorean && HANGUL.test(text)) && current !== description) {
        description.push('');
        current = description;
        isKorean = false;
        followsTag = false;
      }
      if (text.trim() === '') hanging = undefined;
      const isHanging =
        hanging !== undefined && current === description && !/^\s*([-*]|\d+\.)\s/.test(text);
      current.push(isHanging ? ' '.repeat(hanging!) + text.trim() : text.trim() && text);
      continue;
    }
    isKorean = name === 'ko';
    const tag = { name, text: '', ...comment.source.position(offset + indent.length), comment };
    if (isKorean && !followsTag) (current = korean).push(rest);
    else if (UNIT_TAGS.has(name) || PROSE_TAGS.has(name)) {
      const [, subject = '', after = rest] = UNIT_TAGS.has(name)
        ? (/^(\S*)\s*(?:[-—:]\s+)?(.*)$/.exec(rest) ?? [])
        : [];
      const lead = /^(note|warning|attention)$/.test(name)
        ? `**${name[0]!.toUpperCase()}${name.slice(1)}:** `
        : '';
      if (UNIT_TAGS.has(name)) sections.push({ tag, lines: [subject] });
      (current = description).push('', after && indent + lead + after);
      hanging = after ? indent.length : undefined;
      followsTag = false;
    } else {
      sections.push({ tag, lines: (current = [rest]) });
      followsTag = name !== 'terminal' || rest !== '';
    }
  }
  const tags = sections.map(({ tag, lines }) => ({
    ...tag,
    text: hangingText(lines).join('\n').trim(),
  }));
  tags.forEach((tag, index) => {
    if (tag.name === 'ko') tags[index - 1]!.korean = toMarkdown(tag.text.split('\n'));
  });
  return {
    lines: withoutNoise(description, comment.isDoc),
    korean: toMarkdown(hangingText(korean)),
    tags,
  };
}

const parsed = new WeakMap<Comment, ParsedComment>();

export function parseComment(comment: Comment): ParsedComment {
  let result = parsed.get(comment);
  if (!result) parsed.set(comment, (result = parse(comment)));
  return result;
}

export function hasTags({ lines }: Comment): boolean {
  return lines.some(({ text }) => /[\\@][a-z]/.test(text));
}

/** Splits `NAME text`. A dash or colon between the two is dropped. */
export function subjectOf({ text }: Pick<Tag, 'text'>): { subject: string; text: string } {
  const [, subject = '', rest = ''] = /^(\S*?):?(?:\s+(?:[-—:] +)?([^]*))?$/.exec(text) ?? [];
  return { subject, text: rest };
}
