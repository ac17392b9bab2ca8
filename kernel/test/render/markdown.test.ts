import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { codeBlock, escapeMarkdown, escapeParagraph, tableRow } from '../../src/render/markdown.js';

const markdown = new MarkdownIt({ html: true });

/** What a reader sees of each run of text; a piece of markup shows as its name. */
function shown(source: string) {
  return markdown
    .parse(source, {})
    .filter(({ type }) => type === 'inline')
    .map(({ children }) =>
      children!.map(({ type, content }) => (type === 'text' ? content : `<${type}>`)).join(''),
    );
}

const anyText = fc
  .string({ unit: fc.constantFrom(...'a1한 _*`#\\|[]()<>&;!~.-+=:', '&amp;'), maxLength: 12 })
  .map((text) => text.trim())
  .filter(Boolean);

test.each([
  ['a paragraph', (text: string) => escapeParagraph(text)],
  ['a heading', (text: string) => `## ${escapeMarkdown(text)}`],
  ['a cell', (text: string) => `${tableRow([escapeMarkdown(text)])}\n${tableRow(['---'])}`],
])('any text reads as itself in %s', (_place, write) => {
  const property = fc.property(anyText, (text) => {
    expect(shown(write(text))).toEqual([text]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('what GitHub or MyST would take for a formula or a role is escaped, and plain names are not', () => {
  expect(escapeMarkdown('$bits {ref} s_axi step#1\r\n next')).toBe(
    '\\$bits \\{ref} s_axi step#1 next',
  );
});

test('a fence is longer than any run of backticks, however many there are', () => {
  expect(codeBlock('plain')).toBe('```\nplain\n```');
  expect(codeBlock(`${'` '.repeat(200_000)}\`\`\`\``).split('\n')[0]).toBe('`````');
});
