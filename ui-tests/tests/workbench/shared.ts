import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { VIEW_MIME } from '../../../dist/schemas/display/channels.js';
import { execute } from '../../support/lab.js';
import { cell, firstLane, FOLDER, folder, front, page, part, showNotebook } from './notebook.js';

export function sharedNotebookTests() {
  test('without its trace keeps a coarse timeline, and says why', async () => {
    await showNotebook();
    rmSync(path.join(folder, 'run.pccx'));
    // Both kernels have had the trace open, and either may be asked.
    await page.evaluate(async () => {
      const { shell, serviceManager } = window.jupyterapp;
      await serviceManager.sessions.stopIfNeeded('pccx-workbench');
      await shell.currentWidget.sessionContext.restartKernel();
    });
    await cell('timeline').getByRole('button', { name: 'Fit' }).click();
    await expect(cell('timeline')).toContainText(/coarse picture that was saved\..*run\.pccx/);
    await page.mouse.move(...(await firstLane(cell('timeline').locator('.pccx-board'), 0.6)));
    await expect(page.getByRole('tooltip')).toContainText('spans, mostly DMA_READ');
  });

  test('without a kernel says what needs one', async () => {
    await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.shutdown());
    await part(cell('block'), 'u_dma').dblclick();
    await expect(cell('block')).toContainText('needs a running pccx kernel');
  });

  test('that is not trusted shows every figure, runs no script and sends no command', async () => {
    const notebook = JSON.parse(readFileSync(path.join(folder, 'widgets.ipynb'), 'utf8'));
    const html = '<img src="x" onerror="window.hacked = true">';
    const data = {
      [VIEW_MIME]: { version: 1, blocks: [{ type: 'html', html }] },
      'text/html': html,
    };
    notebook.cells[0].outputs.push({ output_type: 'display_data', metadata: {}, data });
    writeFileSync(path.join(folder, 'foreign.ipynb'), JSON.stringify(notebook));
    const sent: string[] = [];
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => sent.push(String(payload))),
    );
    await execute(page, 'docmanager:open', { path: `${FOLDER}/foreign.ipynb` });
    for (const name of ['block', 'states', 'timeline', 'findings'] as const)
      await expect(cell(name).locator('img[src^="data:image/svg"]').first()).toBeVisible();
    await expect(cell('table').locator('tbody tr')).toHaveCount(100);
    await page.getByText('pccx (TypeScript) | Idle').waitFor();
    await expect(front().locator('.pccx-view')).toHaveCount(0);
    expect(sent.join()).toContain('kernel_info_request');
    expect(sent.join()).not.toContain('pccx.workbench');
    expect(await page.evaluate(() => 'hacked' in window)).toBe(false);
  });
}
