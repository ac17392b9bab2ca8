import { bitFieldText } from '../figures/bit-field.js';
import { codeBlock, codeSpan, escapeMarkdown, oneLine, tableRow } from '../markdown.js';
import { type Cell, type Part, plainText, type Span, spansOf } from './document.js';

/** What is kept as it is (an escape, code, a web address), then what the safe subset leaves out. */
const PROSE_MARKUP =
  /(\\[^]|(?<!`)(`+)(?!`)(?:[^\n]|\n(?!\s*\n))*?(?<!`)\2(?!`)|<https?:\/\/[^\s<>]*>)|<|(?<=!)\[|(?<=^ {0,3})#|(?<=\])\((?!https?:|mailto:)/gm;

/** Keeps HTML, images, headings and odd links as text, as the site does. */
function safeProse(markdown: string): string {
  return markdown
    .split(/(^```[^`\n]*\n[^]*?^```$)/m)
    .map((piece, index) =>
      index % 2 ? piece : piece.replace(PROSE_MARKUP, (all, kept?: string) => kept ?? `\\${all}`),
    )
    .join('');
}

export function spansToMarkdown(cell: Cell, withLinks: boolean = true): string {
  const write = (span: Span): string => {
    if (typeof span === 'string') return escapeMarkdown(span);
    if ('prose' in span) return safeProse(oneLine(span.prose));
    if (!span.code) return '';
    return span.anchor && withLinks
      ? `[${codeSpan(span.code)}](#${span.anchor})`
      : codeSpan(span.code);
  };
  return spansOf(cell).map(write).join('');
}

function heading(level: number, text: string, anchor?: string): string {
  return `${anchor ? `<a id="${anchor}"></a>\n\n` : ''}${'#'.repeat(level)} ${escapeMarkdown(text)}`;
}

function blocksOf(part: Part): string[] {
  switch (part.type) {
    case 'heading':
      return [heading(part.level, part.text, part.anchor)];
    case 'label':
      return [`**${escapeMarkdown(part.text)}**`];
    case 'prose':
      return [safeProse(part.markdown)];
    case 'line':
      return [spansToMarkdown(part.spans)];
    case 'list':
      return [part.items.map((item) => `- ${spansToMarkdown(item)}`).join('\n')];
    case 'code':
      return [codeBlock(plainText(part.spans), part.language ?? 'text')];
    case 'bit-field':
      return [codeBlock(bitFieldText(part.figure), 'text')];
    case 'table': {
      const row = (cells: Cell[]): string => tableRow(cells.map((cell) => spansToMarkdown(cell)));
      return [[part.columns, part.columns.map(() => '---'), ...part.rows].map(row).join('\n')];
    }
    case 'entry':
      return [
        heading(part.level, part.title, part.anchor),
        ...(part.purpose ? [safeProse(part.purpose)] : []),
        ...part.parts.flatMap(blocksOf),
      ];
  }
}

/** A document as one file of GitHub-flavoured Markdown. */
export function documentToMarkdown(parts: readonly Part[]): string {
  return `${parts.flatMap(blocksOf).join('\n\n')}\n`;
}
