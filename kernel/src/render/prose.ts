import MarkdownIt from 'markdown-it';

/** The safe subset: no raw HTML, images, headings or link definitions. */
const markdown = new MarkdownIt('zero').enable([
  'backticks',
  'emphasis',
  'escape',
  'fence',
  'link',
  'autolink',
  'list',
  'table',
  'newline',
]);
markdown.validateLink = (url: string): boolean => /^(https?:\/\/|mailto:)/i.test(url);

export function proseToHtml(text: string): string {
  return markdown.render(text).trim();
}
