import MarkdownIt from 'markdown-it';

/** No HTML, and no image or link: an address is a way for a model to send data out. */
const markdown = new MarkdownIt({ html: false }).disable([
  'image',
  'link',
  'autolink',
  'reference',
]);

export function showModelText(text: string, element: HTMLElement): void {
  element.innerHTML = markdown.render(text);
}
