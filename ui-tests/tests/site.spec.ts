import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import { packageRoot } from '../../dist/kernel/src/io/paths.js';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { cli, pccx, scratchFolder } from '../support/files.js';

test.skip(!chromium, NO_BROWSER);

function emit(design: string, ...args: string[]) {
  const cwd = scratchFolder();
  pccx(['docs', 'emit', path.join(packageRoot, design), '-o', 'a site', ...args], cwd);
  return (page: string) => `${pathToFileURL(path.join(cwd, 'a site/html')).href}/${page}`;
}

test.describe('the example site, opened from disk', () => {
  let addressOf: (page: string) => string;
  test.beforeAll(() => {
    addressOf = emit('examples/npu/rtl');
  });

  for (const [query, found] of [
    ['npu_decoder', /modules\/npu_decoder\.html$/],
    ['m_axi_arlen', /#port-m_axi_arlen$/],
    ['QueueDepth', /#parameter-QueueDepth$/],
    ['BARRIER', /npu_sequencer\.html#state-state_q-BARRIER$/],
  ] as const) {
    test(`search finds ${query}`, async ({ page }) => {
      await page.goto(addressOf(`en/search.html?q=${query}`));
      const results = () =>
        page
          .locator('ul.search a')
          .evaluateAll((links) =>
            links.map((link) => link.getAttribute('href')!.replace(/#$/, '')),
          );
      await expect.poll(results).toContainEqual(expect.stringMatching(found));
    });
  }

  test('a box leads to its module and the switch to the same page in Korean, with no other request', async ({
    page,
  }) => {
    const problems: string[] = [];
    page.on(
      'request',
      (request) => /^(file|data):/.test(request.url()) || problems.push(request.url()),
    );
    page.on('requestfailed', (request) => problems.push(request.url()));
    page.on('pageerror', (error) => problems.push(error.message));
    await page.goto(addressOf('en/index.html'));
    await page.getByRole('link', { name: 'u_dma: npu_dma' }).click();
    await page.getByRole('link', { name: '한국어' }).click();
    await page.waitForURL(addressOf('ko/modules/npu_dma.html'));
    await expect(page.getByRole('heading', { name: '블록 다이어그램' })).toBeVisible();
    expect(problems).toEqual([]);
  });

  test('no page is wider than a phone', async ({ page }) => {
    await page.setViewportSize({ width: 375, height: 700 });
    for (const name of [
      'index',
      'hierarchy',
      'modules/npu_csr',
      'modules/npu_sequencer',
      'packages/npu_isa_pkg',
    ]) {
      await page.goto(addressOf(`en/${name}.html`));
      expect(
        await page.evaluate(() => document.querySelector('article')!.scrollWidth),
        name,
      ).toBeLessThanOrEqual(375);
    }
  });
});

test('hostile names and comments run nothing, on any page or in search results', async ({
  page,
}) => {
  const addressOf = emit('kernel/test/fixtures/hostile', '--language', 'en');
  for (const name of [
    'index',
    'readme',
    'hierarchy',
    'modules/graph',
    'modules/img-src-x-onerror-window-hacked-1',
    'source/hostile-sv',
  ]) {
    await page.goto(addressOf(`en/${name}.html`));
    expect(await page.evaluate(() => ['hacked' in window, document.images.length]), name).toEqual([
      false,
      0,
    ]);
  }
  await page.goto(addressOf('en/search.html?q=onerror=window.hacked=1> zebra'));
  await expect(page.locator('ul.search li').first()).toBeVisible();
  await page.goto(addressOf('en/search.html?q=<img/src=x/onerror=window.hacked=1>'));
  await expect(page.locator('.search-summary')).toContainText('Search finished');
  expect(await page.evaluate(() => ['hacked' in window, document.images.length])).toEqual([
    false,
    0,
  ]);
});

test('docs watch reloads an open page on save, and outlives a bad save', async ({ page }) => {
  const cwd = scratchFolder({
    'pccx.toml': 'sources = ["rtl"]',
    'rtl/a.sv': '/// First words.\nmodule a; endmodule\n',
  });
  const watcher = spawn(
    process.execPath,
    [cli, 'docs', 'watch', '--language', 'en', '--port', '0', '--json'],
    { cwd },
  );
  let notes = '';
  watcher.stderr.on('data', (chunk) => (notes += chunk));
  try {
    const [status] = await once(createInterface(watcher.stdout), 'line');
    await page.goto(`${JSON.parse(status).url}en/modules/a.html`);

    writeFileSync(path.join(cwd, 'pccx.toml'), 'sources = [');
    await expect.poll(() => notes).toContain('still serving the last good site');
    writeFileSync(path.join(cwd, 'pccx.toml'), 'sources = ["rtl"]');
    writeFileSync(path.join(cwd, 'rtl/a.sv'), '/// Second words.\nmodule a; endmodule\n');
    await expect(page.locator('article')).toContainText('Second words.');

    writeFileSync(path.join(cwd, 'rtl/newcomer.sv'), 'module newcomer; endmodule\n');
    await expect(page.locator('.sidebar-tree')).toContainText('newcomer');
  } finally {
    watcher.kill('SIGINT');
  }
  expect(await once(watcher, 'exit')).toEqual([0, null]);
});
