import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import { invoke } from '../../dist/kernel/src/commands/invoke.js';
import { commands } from '../../dist/kernel/src/commands/table.js';
import { createContext } from '../../dist/kernel/src/io/context.js';
import { packageRoot } from '../../dist/kernel/src/io/paths.js';
import { viewToModel } from '../../dist/kernel/src/render/view/model.js';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { scratchFolder } from '../support/files.js';

test.skip(!chromium, NO_BROWSER);

const HOSTILE = '<img/src=x/onerror=window.hacked=1>';
let address: string;

test.beforeAll(async () => {
  const cwd = scratchFolder({
    'a.csv': `track,name,start,duration\n${HOSTILE},${HOSTILE},0,100\n`,
  });
  const modelOf = async (name: string, options: object) => {
    const outcome = await invoke(
      commands.find((each) => each.name === name),
      options,
      createContext({ cwd }),
    );
    return viewToModel(await outcome.view(), outcome.replay);
  };
  const spec = {
    data: { values: [{ size: 7 }] },
    mark: 'bar',
    encoding: { x: { field: 'size', type: 'quantitative' } },
  };
  const models = [
    await modelOf('show', {
      name: 'graph',
      paths: path.join(packageRoot, 'kernel/test/fixtures/hostile'),
    }),
    await modelOf('trace timeline', { trace: 'a.csv' }),
    viewToModel([{ type: 'chart', title: 'Sizes', spec }]),
    { version: 99 },
  ];
  const outputs = models.map(
    (model) =>
      `<div class="pccx-widget"><script type="application/json">${JSON.stringify(model).replaceAll('<', '\\u003c')}</script>fallback</div>`,
  );
  cpSync(path.join(packageRoot, 'dist/widgets'), path.join(cwd, 'widgets'), { recursive: true });
  const file = path.join(cwd, 'page.html');
  writeFileSync(
    file,
    `<!doctype html><meta charset="utf-8"><script src="widgets/pccx-widgets.js"></script><body data-theme="auto">${outputs.join('')}`,
  );
  address = pathToFileURL(file).href;
});

test('outputs come to life from disk, keep names as text, and say what they lack', async ({
  page,
}) => {
  await page.goto(address);
  await expect(page.getByText('fallback')).toHaveCount(1);
  // Scrolling hides a tooltip, and its event comes a frame late, so the page settles first.
  const hover = async (selector: string, position?: { x: number; y: number }) => {
    await page.locator(selector).evaluate(async (element) => {
      element.scrollIntoView({ block: 'center' });
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    });
    await page.locator(selector).hover({ position });
  };
  await hover('.pccx-chart .mark-rect path');
  await expect(page.getByRole('tooltip')).toContainText('size: 7');
  await hover('canvas', { x: 600, y: 58 });
  await expect(page.getByRole('tooltip')).toContainText(HOSTILE);
  await expect(page.locator('.pccx-timeline')).toContainText(
    'Detail needs JupyterLab with the pccx kernel',
  );
  await page.locator('.pccx-stage').first().focus();
  for (let press = 0; press < 12; press++) await page.keyboard.press('ArrowRight');
  expect(await page.evaluate(() => ['hacked' in window, document.images.length])).toEqual([
    false,
    0,
  ]);
});

test("pictures and the timeline follow the page's theme, and the system's", async ({ page }) => {
  await page.goto(address);
  const picture = page.locator('svg.pccx-picture').first();
  const pixels = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
  await expect(picture).toHaveCSS('filter', 'none');
  await page.evaluate(
    () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
  );
  const light = await pixels();
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect(picture).toHaveCSS('filter', /invert/);
  await expect.poll(pixels).not.toBe(light);
  await page.evaluate(() => (document.body.dataset.theme = 'light'));
  await expect(picture).toHaveCSS('filter', 'none');
});
