import { expect, test } from '@jest/globals';
import MarkdownIt from 'markdown-it';
import { table } from '../../../src/render/manual/document.js';
import { documentToMarkdown } from '../../../src/render/manual/to-markdown.js';

const rendered = (parts: Parameters<typeof documentToMarkdown>[0]) =>
  new MarkdownIt({ html: true }).render(documentToMarkdown(parts));

test.each([
  '<script>x</script>',
  '![a](https://example.org/a.png)',
  '# Title',
  '` a\n\n<img src=x> `',
  '\\`<img src=x>`',
])('%j stays text everywhere', (text) => {
  const html = rendered([
    { type: 'prose', markdown: text },
    { type: 'heading', level: 2, text },
    { type: 'code', spans: [`\`\`\`\n${text}`] },
    ...table(['a', 'b', 'c'], [[text, { code: text }, { prose: text }]]),
  ]);
  expect(html).not.toMatch(/<(script|img|h1)/);
});

test('a bar or a line break does not end a cell', () => {
  const html = rendered(table(['a', 'b'], [[{ code: 'x|y' }, { prose: 'one|two\nthree' }]]));
  expect(html).toContain('<td><code>x|y</code></td>\n<td>one|two three</td>');
});

test('code in prose keeps its brackets', () => {
  expect(rendered([{ type: 'prose', markdown: 'Use `a<b`.' }])).toContain('<code>a&lt;b</code>');
});
