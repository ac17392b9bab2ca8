import { expect, test } from '@jest/globals';
import type { Block } from '../../../../schemas/view.js';
import { viewToBundles } from '../../../src/render/view/bundles.js';

const TEXT = '<script>"$bits$"</script>';
const BLOCKS: Block[] = [
  { type: 'heading', text: TEXT },
  { type: 'text', text: TEXT },
  { type: 'prose', markdown: TEXT },
  { type: 'code', text: TEXT },
  { type: 'table', columns: [TEXT], rows: [[TEXT]] },
  { type: 'tree', roots: [{ label: TEXT, note: TEXT, children: [{ label: TEXT, children: [] }] }] },
  { type: 'figure', svg: `<svg>${TEXT}</svg>`, text: TEXT },
  { type: 'file', label: TEXT, path: TEXT },
  {
    type: 'diagnostics',
    items: [
      { severity: 'error', code: TEXT, file: TEXT, line: 1, message: TEXT, sourceLine: TEXT },
    ],
  },
];

async function htmlOf(block: Block, footnote?: string) {
  return (await viewToBundles([block], footnote)).map((bundle) => bundle['text/html']).join('');
}

test.each(BLOCKS)('text in a $type block stays text', async (block) => {
  const html = await htmlOf(block, TEXT);
  expect(html).not.toContain('<script');
  expect(html).toContain('&lt;script&gt;');
});

test.each(BLOCKS)('a $type block uses nothing that an untrusted notebook loses', async (block) => {
  expect(await htmlOf(block)).not.toMatch(/<style|<svg|var\(--/);
});

test('a path that looks like an address links to the file', async () => {
  expect(await htmlOf({ type: 'file', label: '', path: 'javascript:x#1' })).toContain(
    'href="javascript%3Ax%231"',
  );
});

test('a long table is cut, and says so in both forms', async () => {
  const rows = Array.from({ length: 5000 }, (_, n) => [n]);
  const [bundle] = await viewToBundles([{ type: 'table', columns: ['n'], rows }]);
  for (const form of ['text/html', 'text/plain'])
    expect(bundle![form]).toContain('Showing 1,000 of 5,000 rows.');
});

test('an address on this machine is a link, and any other stays text', async () => {
  const html = await htmlOf({
    type: 'text',
    text: 'See http://127.0.0.1:8310/ or http://example.org/.',
  });
  expect(html.match(/href="[^"]*"/g)).toEqual(['href="http://127.0.0.1:8310/"']);
});

test('a figure with only a view box keeps its size', async () => {
  expect(await htmlOf({ type: 'figure', svg: '<svg viewBox="0 0 203 152"/>', text: '' })).toContain(
    'width="203"',
  );
});
