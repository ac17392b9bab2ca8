import type { Tag } from '../../../../schemas/design.js';
import { wordSet } from '../syntax/keywords.js';
import { hangingText } from './banner.js';
import { toMarkdown } from './markdown.js';
import { FENCE, withoutNoise } from './noise.js';
import type { Comment, CommentLine } from './scan.js';

export const UNIT_TAGS = wordSet('module interface package');
/** Doxygen's tags, which existing comments often have. Their text joins the description. */
const PROSE_TAGS = wordSet('brief details description note warning attention remark');
const CALLOUTS: Record<string, string> = {
  note: '**Note:** ',
  warning: '**Warning:** ',
  attention: '**Attention:** ',
};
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

/** Sorts the lines of a comment into its description, its Korean and its tags. */
class TagSplitter {
  private readonly description: string[] = [];
  private readonly korean: string[] = [];
  private readonly sections: { tag: ParsedTag; lines: string[] }[] = [];
  /** Where a line without a tag goes. */
  private current = this.description;
  private isKorean = false;
  private isFenced = false;
  /** A `\ko` here translates the tag before it, not the description. */
  private followsTag = false;
  /** The indent that the further lines of `\brief text` take, whatever they were aligned with. */
  private hangingIndent: string | undefined;

  constructor(private readonly comment: Comment) {}

  /** A blank line ends a tag, but Korean text may go on for paragraphs. */
  private returnsToDescription(text: string): boolean {
    const isNewParagraph =
      !this.isFenced && text.trim() !== '' && this.current.at(-1) === '' && !FENCE.test(text);
    const isMoreKorean = this.isKorean && HANGUL.test(text);
    return isNewParagraph && !isMoreKorean && this.current !== this.description;
  }

  private addText(text: string): void {
    if (this.returnsToDescription(text)) {
      this.current = this.description;
      this.current.push('');
      this.isKorean = false;
      this.followsTag = false;
    }
    if (text.trim() === '') this.hangingIndent = undefined;
    const indent = this.current === this.description ? this.hangingIndent : undefined;
    const isListItem = /^\s*([-*]|\d+\.)\s/.test(text);
    if (indent !== undefined && !isListItem) this.current.push(indent + text.trim());
    else this.current.push(text.trim() && text);
  }

  private addProse(text: string, indent: string, lead: string = ''): void {
    this.current = this.description;
    this.current.push('', text && indent + lead + text);
    this.hangingIndent = text ? ' '.repeat(indent.length) : undefined;
    this.followsTag = false;
  }

  private addTag(tag: ParsedTag, text: string, indent: string): void {
    const { name } = tag;
    this.isKorean = name === 'ko';
    if (this.isKorean && !this.followsTag) {
      this.current = this.korean;
      this.current.push(text);
    } else if (UNIT_TAGS.has(name)) {
      const [, subject = '', after = text] = /^(\S*)\s*(?:[-—:]\s+)?(.*)$/.exec(text) ?? [];
      this.sections.push({ tag, lines: [subject] });
      this.addProse(after, indent);
    } else if (PROSE_TAGS.has(name)) {
      this.addProse(text, indent, CALLOUTS[name]);
    } else {
      this.current = [text];
      this.sections.push({ tag, lines: this.current });
      this.followsTag = name !== 'terminal' || text !== '';
    }
  }

  private tags(): ParsedTag[] {
    const tags = this.sections.map(({ tag, lines }) => ({
      ...tag,
      text: hangingText(lines).join('\n').trim(),
    }));
    tags.forEach((tag, index) => {
      if (tag.name === 'ko') tags[index - 1]!.korean = toMarkdown(tag.text.split('\n'));
    });
    return tags;
  }

  split(): ParsedComment {
    const { comment } = this;
    for (const { text, offset } of comment.lines.flatMap(splitInlineTags)) {
      if (FENCE.test(text)) this.isFenced = !this.isFenced;
      const [, indent = '', name, rest = ''] = (this.isFenced ? null : TAG.exec(text)) ?? [];
      if (name && (comment.isDoc || KNOWN_TAGS.has(name))) {
        const position = comment.source.position(offset + indent.length);
        this.addTag({ name, text: '', ...position, comment }, rest, indent);
      } else this.addText(text);
    }
    return {
      lines: withoutNoise(this.description, comment.isDoc),
      korean: toMarkdown(hangingText(this.korean)),
      tags: this.tags(),
    };
  }
}

function parse(comment: Comment): ParsedComment {
  if (comment.lines.some(({ text }) => /[\\@]/.test(text))) return new TagSplitter(comment).split();
  const lines = comment.lines.map(({ text }) => text.trim() && text);
  return { lines: withoutNoise(lines, comment.isDoc), korean: '', tags: [] };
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
