import { expect, test } from '@jest/globals';
import { firstSentence, proseToHtml } from '../../src/render/prose.js';

test.each([
  '2*N*M words',
  'ports s_axi_*/m_axi_* and _q or d_',
  'set `FAST or `SLOW first',
  '# not a heading',
  '[x](javascript:alert(1))',
])('%s stays as it is', (text) => {
  expect(proseToHtml(text)).toBe(`<p>${text}</p>`);
});

test('HTML and pictures are text', () => {
  expect(proseToHtml('<b>x</b> ![a](pic.png)')).toBe('<p>&lt;b&gt;x&lt;/b&gt; ![a](pic.png)</p>');
});

test('emphasis, code, links and lists work', () => {
  expect(
    proseToHtml('**must** be *low*, see [spec](https://example.com)\n\n- `a`').replaceAll('\n', ''),
  ).toBe(
    '<p><strong>must</strong> be <em>low</em>, see <a href="https://example.com">spec</a></p><ul><li><code>a</code></li></ul>',
  );
});

test('a name in backticks is linked, unless it is in a link already', () => {
  const linkCode = (name: string) => `${name}.html`;
  expect(proseToHtml('`a` [`b`](https://example.com)', { linkCode })).toBe(
    '<p><a href="a.html"><code>a</code></a> <a href="https://example.com"><code>b</code></a></p>',
  );
});

test.each([
  ['Sends words, e.g. a GEMM. Then waits.', 'Sends words, e.g. a GEMM.'],
  ['Holds v1.2 data\nin RAM. `a` is kept.', 'Holds v1.2 data in RAM.'],
  ['Its modes:\n- fast\n- slow', 'Its modes:'],
  ['큐에 넣습니다. 기다리지 않습니다.', '큐에 넣습니다.'],
])('the summary of %j is %j', (text, sentence) => {
  expect(firstSentence(text)).toBe(sentence);
});
