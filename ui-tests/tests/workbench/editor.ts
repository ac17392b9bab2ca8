import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { execute } from '../../support/lab.js';
import { cell, FOLDER, folder, front, page, showNotebook } from './notebook.js';

export function editorTests() {
  test('magics are highlighted, and a SQL cell as SQL', async () => {
    await showNotebook();
    await expect(cell('block').locator('.pccx-magic-name')).toHaveText('%pccx show');
    await expect(cell('table').locator('.cm-content')).toHaveAttribute('data-language', 'sql');
  });

  test('the editor highlights SystemVerilog, and its diagnostics and preview follow typing', async () => {
    await execute(page, 'docmanager:open', { path: `${FOLDER}/blink.sv` });
    const editor = page.locator('.jp-FileEditor:visible');
    await expect(editor.locator('.cm-content')).toHaveAttribute('data-language', /verilog/i);
    await expect(
      editor.locator('.cm-line', { has: page.locator('.pccx-diagnostic') }),
    ).toContainText(['input logic clk']);
    const summary = page.locator('.pccx-check:visible');
    await page.keyboard.press('F8');
    await expect(summary).toContainText('info: Port clk of blink has no description.');
    await front().getByRole('button', { name: 'Preview' }).click();
    await expect(page.locator('.pccx-preview')).toContainText('First words.');
    await editor
      .locator('.cm-content')
      .fill('/// Second words.\nmodule blink (\n  input logic clk // The clock.\n);\nendmodule\n');
    await expect(page.locator('.pccx-preview')).toContainText('Second words.');
    await expect(editor.locator('.pccx-diagnostic')).toHaveCount(0);
    await expect(summary).toHaveText(
      '0 diagnostics here · pccx docs check blink.sv  # after saving',
    );
    expect(readFileSync(path.join(folder, 'blink.sv'), 'utf8')).toContain('First words.');
    await execute(page, 'docmanager:save');
    await expect(summary).toHaveText('0 diagnostics here · pccx docs check blink.sv');
    await execute(page, 'application:close');
  });

  test('a file whose extension is in capitals is checked too', async () => {
    await execute(page, 'docmanager:open', { path: `${FOLDER}/OLD.V` });
    await expect(page.locator('.pccx-check:visible')).toContainText('pccx docs check OLD.V');
    await execute(page, 'application:close');
  });
}
