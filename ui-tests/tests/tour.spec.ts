import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jupyterlab/galata';
import { packageRoot } from '../../dist/kernel/src/io/paths.js';
import { chromium, NO_BROWSER } from '../support/browser.js';

test.skip(!chromium, NO_BROWSER);

test('the tour runs from top to bottom in JupyterLab', async ({ page, tmpPath }) => {
  const folder = path.join(process.env.JUPYTERLAB_GALATA_ROOT_DIR!, tmpPath);
  const isSource = (file: string) => path.basename(file) !== '_build';
  cpSync(path.join(packageRoot, 'examples/npu'), folder, { recursive: true, filter: isSource });
  await page.notebook.openByPath(`${tmpPath}/tour.ipynb`);
  await page.getByText('pccx (TypeScript) | Idle').waitFor();
  await page.evaluate(() => window.jupyterapp.commands.execute('notebook:run-all-cells'));

  const outputOf = async (source: string) => {
    const position = await page.evaluate((wanted) => {
      const { cells } = window.jupyterapp.shell.currentWidget.content.model.toJSON();
      return cells.findIndex((cell) => cell.source === wanted);
    }, source);
    return (await page.notebook.getCellLocator(position))!.locator('.jp-OutputArea');
  };
  await expect(await outputOf('%pccx ingest rtl/')).toContainText('npu_mac_array');

  const top = await outputOf('%pccx show npu_top');
  await expect(top.locator('table').filter({ hasText: 's_axil_awaddr' })).toBeVisible();
  await expect(top).toContainText('pccx show npu_top rtl/');
  expect((await top.locator('img, svg').first().boundingBox())!.width).toBeGreaterThan(400);

  await expect(await outputOf('%pccx show npu_sequencer --view fsm')).toContainText('FAULT');
  await expect(await outputOf('%pccx docs emit')).toContainText('English site', {
    timeout: 90_000,
  });
  expect(existsSync(path.join(folder, '_build/docs/html/en/modules/npu_top.html'))).toBe(true);

  const link = (await outputOf('%pccx docs watch')).getByRole('link', { name: /127\.0\.0\.1/ });
  const served = await fetch(
    `${await link.getAttribute('href', { timeout: 60_000 })}ko/modules/npu_top.html`,
  );
  expect(await served.text()).toContain('블록 다이어그램');

  const outputs = await page.evaluate(() =>
    window.jupyterapp.shell.currentWidget.content.model
      .toJSON()
      .cells.flatMap((cell) => cell.outputs ?? []),
  );
  expect(outputs.filter((output) => output.output_type === 'error')).toEqual([]);
});
