import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { packageRoot } from '../../dist/kernel/src/io/paths.js';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { pccx } from '../support/files.js';

test.skip(!chromium, NO_BROWSER);

const npu = 'examples/npu/rtl';
const hostile = 'kernel/test/fixtures/hostile';

for (const [design, module, view, texts] of [
  [npu, 'npu_top', 'block', ['u_mac_array', 'AXI-Lite']],
  [npu, 'npu_top', 'symbol', ['m_axi']],
  [npu, 'npu_top', 'buses', ['u_reader']],
  [npu, 'npu_top', 'hierarchy', ['npu_pe ×16']],
  [npu, 'npu_sequencer', 'fsm', ['FAULT', 'any state', 'enable && uop_valid']],
  [hostile, 'graph', 'block', ['subgraph', 'click|"x"', '%%{init}%%']],
  [
    hostile,
    'graph',
    'symbol',
    ['a|b"c`d$e%f{g}h#i;j\\k&l^m~n_', '<img/src=x/onerror=window.hacked=1>'],
  ],
  [hostile, 'graph', 'fsm', ['a-->b', '"];x["', '$$x$$', 'direction']],
] as const) {
  test(`Mermaid draws the ${view} view of ${module} with its names as text`, async ({ page }) => {
    const source = pccx(
      ['show', module, path.join(packageRoot, design), '--view', view, '--format', 'mermaid'],
      packageRoot,
    );
    await page.addScriptTag({
      path: createRequire(import.meta.url).resolve('mermaid/dist/mermaid.min.js'),
    });
    await page.evaluate(async (text) => {
      document.body.innerHTML = (await window.mermaid.render('figure', text)).svg;
    }, source);
    for (const text of texts)
      await expect(page.locator('#figure')).toContainText(text, { timeout: 2000 });
    expect(await page.evaluate(() => ['hacked' in window, document.images.length])).toEqual([
      false,
      0,
    ]);
  });
}
