import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { pccx } from '../../support/files.js';
import { clipboard, execute } from '../../support/lab.js';
import { cell, FOLDER, folder, front, openFromPalette, page, showNotebook } from './notebook.js';

export function commandTests() {
  test('the command line, the magics and the palette have the same commands and options', async () => {
    const namesIn = (help: string) =>
      [...help.matchAll(/^ {2}(\S+(?: \S+)?) {2}/gm)].map(([, name]) => `pccx ${name}`);
    const inShell = namesIn(pccx(['--help'], folder));
    expect(inShell).toContain('pccx docs check');
    expect(namesIn((await cell('help').locator('.pccx-text').textContent())!)).toEqual(inShell);
    await execute(page, 'apputils:activate-command-palette');
    const inPalette = await page
      .locator('.lm-CommandPalette-item[data-command^="pccx:run-"] .lm-CommandPalette-itemLabel')
      .allTextContents();
    await page.keyboard.press('Escape');
    expect(inPalette.sort()).toEqual(inShell.toSorted());

    const { commands } = await import('../../../dist/kernel/src/commands/table.js');
    const forms = await page.evaluate(async () => {
      const { commands: registry, shell } = window.jupyterapp;
      const fields = {};
      for (const id of registry.listCommands().filter((each) => each.startsWith('pccx:run-'))) {
        await registry.execute(id);
        const panel = [...shell.widgets('main')].find(
          ({ title }) => title.label === registry.label(id),
        );
        fields[panel.title.label] = [...panel.node.querySelectorAll('[name]')]
          .map(({ name }) => name)
          .sort();
        panel.dispose();
      }
      return fields;
    });
    const declared = commands.map(({ name, options }) => [
      `pccx ${name}`,
      Object.keys(options).sort(),
    ]);
    expect(forms).toEqual({ ...Object.fromEntries(declared), 'pccx lab': [], 'pccx install': [] });
  });

  test('install shows its status in place of a form', async () => {
    await openFromPalette('pccx install');
    await expect(front()).toContainText('The kernel is installed');
    await execute(page, 'application:close');
  });

  test("a form tells of bad input, runs on the notebook's trace, and its line becomes a cell", async () => {
    await showNotebook();
    await openFromPalette('pccx trace totals');
    await front().locator('[name=to]').fill('soon');
    await page.keyboard.press('Enter');
    await expect(front().locator('.pccx-failure')).toHaveText(
      '--to needs a whole number, not "soon".',
    );
    await front().locator('[name=to]').fill('600000');
    await page.keyboard.press('Enter');
    const line = 'pccx trace totals run.pccx --to 600000';
    await expect(front().locator('.pccx-replay code')).toHaveText(line);
    await expect.poll(() => clipboard(page)).toBe(line);
    await execute(page, 'application:close');

    await page.locator('.pccx-latest').click();
    await expect(page.locator('#pccx-history button').first()).toBeFocused();
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await expect(front().locator('.jp-mod-active .cm-content')).toHaveText(`%${line}`);
    await execute(page, 'notebook:delete-cell');
  });

  test('while a cell runs, widgets still get their answers, and a form says that it waits', async () => {
    await showNotebook();
    // It blocks the kernel's thread, and needs no compiler.
    const code = '%%vegalite\n(() => { for (;;); })()';
    await page.evaluate((code) => {
      window.jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({
        code,
        stop_on_error: false,
      });
    }, code);
    await page.getByText('pccx (TypeScript) | Busy').waitFor();
    await cell('timeline').getByRole('button', { name: 'Fit' }).click();
    await cell('timeline').getByRole('button', { name: 'Replay line' }).click();
    await expect(cell('timeline').locator('.pccx-window-replay')).toContainText('--from 0 ');
    await cell('timeline').getByRole('button', { name: 'Totals' }).click();
    await expect(cell('timeline').locator('.pccx-details')).toContainText('32,008 events');

    await openFromPalette('pccx trace totals');
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(front()).toContainText('Waiting for the running cell of widgets.ipynb');
    await execute(page, 'notebook:interrupt-kernel', { activate: false });
    await expect(front().locator('.pccx-result')).toContainText('32,008 events');
    await execute(page, 'application:close');
  });

  test("a form's path can be chosen from the files", async () => {
    await execute(page, 'pccx:run-ingest', { folder: `${FOLDER}/rtl` });
    await front().getByRole('button', { name: 'Browse for PATH' }).click();
    await page.getByRole('dialog').getByText('npu_fifo.sv').dblclick();
    await expect(front().locator('[name=paths]')).toHaveValue('npu_fifo.sv');
    await execute(page, 'application:close');
    await showNotebook();
  });

  test('the export menu writes the page that the command line does', async () => {
    await page.menu.clickMenuItem('File>Save and Export Notebook As>MyST Page (pccx export)');
    await expect(front().locator('.pccx-result .pccx-replay code')).toHaveText(
      'pccx export widgets.ipynb',
    );
    pccx(['export', 'widgets.ipynb', '-o', 'by-hand'], folder);
    const read = (output: string) => readFileSync(path.join(folder, output, 'widgets.md'), 'utf8');
    expect(read('_build/pages')).toBe(read('by-hand'));
    await execute(page, 'application:close');
  });

  test('the launcher ingests its folder, and the file browser opens a trace', async () => {
    await execute(page, 'launcher:create', { cwd: `${FOLDER}/rtl` });
    await front().getByText('Ingest This Folder').click();
    await expect(front().locator('.pccx-result')).toContainText('npu_mac_array');
    await execute(page, 'filebrowser:go-to-path', { path: FOLDER });
    await page.locator('.jp-DirListing-item', { hasText: 'wave.vcd' }).click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Open as a Trace' }).click();
    await expect(front().locator('.pccx-board')).toHaveAttribute('data-range', '0 100');
    await execute(page, 'application:close');
  });
}
