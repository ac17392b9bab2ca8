import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { cli, pccx } from '../../support/files.js';
import { clipboard, execute } from '../../support/lab.js';
import { cell, firstLane, folder, front, page, part, rangeOf, showNotebook } from './notebook.js';

export function widgetTests() {
  test.describe('block diagram', () => {
    test('zooms by key and wheel, pans by dragging, and fits again', async () => {
      const svg = cell('block').locator('svg.pccx-picture');
      const box = async () => (await svg.getAttribute('viewBox'))!.split(' ').map(Number);
      const whole = await box();
      await part(cell('block'), 'u_queue').click();
      await page.keyboard.press('+');
      const byKey = await box();
      expect(byKey[2]).toBeLessThan(whole[2]);
      await page.mouse.wheel(0, -200);
      await expect.poll(async () => (await box())[2]).toBeLessThan(byKey[2]);
      const [left] = await box();
      await page.mouse.down();
      await page.mouse.move(1000, 300);
      await page.mouse.up();
      expect((await box())[0]).toBeLessThan(left);
      await page.keyboard.press('0');
      expect(await box()).toEqual(whole);
    });

    test('a bundle lists its nets under the pointer', async () => {
      await cell('block').getByText('uop_*').hover();
      await expect(page.getByRole('tooltip')).toContainText('uop_valid');
    });

    test('a double click goes inside and copies the replay line; the breadcrumb leads back', async () => {
      await part(cell('block'), 'u_dma').dblclick();
      await expect(part(cell('block'), 'u_reader')).toBeVisible();
      const line = (await cell('block').locator('.pccx-diagram .pccx-replay code').textContent())!;
      expect(line).toMatch(/^pccx show \S*npu_dma'? rtl --view block$/);
      await expect.poll(() => clipboard(page)).toBe(line);
      await cell('block').getByRole('button', { name: 'npu_top', exact: true }).click();
      await expect(part(cell('block'), 'u_sequencer')).toBeVisible();
    });

    test('the keyboard alone reaches the line of an instance in the editor', async () => {
      await page.keyboard.press('ArrowRight');
      const [name] = (await cell('block').locator('.pccx-card b').textContent())!.split(':');
      await page.keyboard.press('o');
      await expect(page.locator('.jp-FileEditor')).toBeVisible();
      const selectedLine = () =>
        page.evaluate(() => {
          const { editor } = window.jupyterapp.shell.currentWidget.content;
          return editor.getLine(editor.getCursorPosition().line);
        });
      await expect.poll(selectedLine).toContain(`${name} (`);
      await execute(page, 'application:close');
    });
  });

  test('a state chart gives guards and their lines, and tells a terminal state', async () => {
    await showNotebook();
    const details = cell('states').locator('.pccx-card');
    await part(cell('states'), 'FAULT').click();
    await expect(details).toContainText('Terminal');
    await page.keyboard.press('Escape');
    await cell('states').getByText('enable && uop_valid', { exact: true }).click();
    await expect(details).toContainText(/IDLE → ISSUE.*enable && uop_valid.*npu_sequencer\.sv:\d+/);
  });

  test('coverage colours the states, and counts cycles and edges', async () => {
    const chart = cell('coverage');
    const fillOf = (state: string) =>
      part(chart, state).locator('rect').first().getAttribute('fill');
    await expect(part(chart, 'OFF')).toContainText('2 cycles');
    await expect(part(chart, 'BLOWN')).toContainText('never entered');
    expect(await fillOf('ON')).toBe(await fillOf('OFF'));
    expect(await fillOf('BLOWN')).not.toBe(await fillOf('OFF'));
    await expect(part(chart, 'press')).toContainText('× 1');
    await expect(part(chart, 'short')).toContainText('× 0');
    await part(chart, 'ON').click();
    await expect(chart.locator('.pccx-card')).toContainText(/lamp\.sv:2.*3 cycles.*BLOWN: short/);
  });

  test.describe('timeline', () => {
    const board = () => cell('timeline').locator('.pccx-board');

    test('keys and the wheel zoom from merged spans down to single ones', async () => {
      const place = await firstLane(board(), 0.6);
      const whole = await rangeOf(board());
      await board().focus();
      await page.mouse.move(...place);
      for (let press = 0; press < 10; press++) await page.keyboard.press('w');
      const near = await rangeOf(board());
      expect(near.length).toBeLessThan(whole.length / 50);
      await page.keyboard.press('d');
      expect((await rangeOf(board())).start).toBeGreaterThan(near.start);
      await page.mouse.wheel(0, -400);
      await expect.poll(async () => (await rangeOf(board())).length).toBeLessThan(near.length / 2);
      await page.mouse.move(...(await firstLane(board(), 0.61)));
      await expect(page.getByRole('tooltip')).toContainText(
        /^[A-Z_]+Trackcore 0Start[\d,]+Duration[\d,]+ cycles/,
      );
    });

    test('a dragged range shows the totals that its replay line gives in a shell', async () => {
      await page.mouse.move(...(await firstLane(board(), 0.3)));
      await page.mouse.down();
      await page.mouse.move(...(await firstLane(board(), 0.8)));
      await page.mouse.up();
      const details = cell('timeline').locator('.pccx-details');
      const line = await details.locator('.pccx-replay code').textContent();
      const script = `pccx() { "$0" "$CLI" "$@"; }; ${line} --json`;
      const printed = execFileSync('sh', ['-c', script, process.execPath], {
        cwd: folder,
        env: { ...process.env, CLI: cli },
      });
      const [{ name, events, total }] = JSON.parse(String(printed)).rows;
      await expect(details.locator('tbody tr').first().locator('td')).toContainText([
        name,
        String(events),
        String(total),
      ]);
    });

    test('search steps through matches', async () => {
      const field = cell('timeline').getByPlaceholder('Find spans');
      await field.fill('stall');
      await field.press('Enter');
      await expect(cell('timeline')).toContainText('SYSTOLIC_STALLmatch 1 of 6,400');
      await field.press('Enter');
      await expect(cell('timeline')).toContainText('match 2 of 6,400');
      expect((await rangeOf(board())).length).toBeLessThan(1000);
    });

    test('a click on the overview moves there', async () => {
      const before = await rangeOf(board());
      await board()
        .locator('canvas')
        .click({ position: { x: 500, y: 10 } });
      expect((await rangeOf(board())).start).toBeGreaterThan(before.stop + 1e6);
    });

    test('the keyboard alone steps through spans, and folds the other parts away', async () => {
      const ranks = cell('ranks').locator('.pccx-board');
      const details = cell('ranks').locator('.pccx-details');
      await expect(cell('ranks').getByLabel('Legend').locator('span')).toHaveText([
        'DMA_READ',
        'MAC_COMPUTE',
        'DMA_WRITE',
      ]);
      await ranks.focus();
      for (const key of ['ArrowDown', 'ArrowDown', '.']) await page.keyboard.press(key);
      await expect(details).toContainText('MAC_COMPUTETrackright.csv · core 0');
      for (const key of [',', 'Enter']) await page.keyboard.press(key);
      await expect(details.locator('.pccx-replay')).toContainText('--part 1 --name DMA_READ');
      const { height } = (await ranks.boundingBox())!;
      await page.keyboard.press('g');
      expect((await ranks.boundingBox())!.height).toBeLessThan(height);
    });

    test('a stray letter in a widget leaves its cell alone', async () => {
      const cells = await front().locator('.jp-Cell').count();
      await board().focus();
      for (const key of 'xb') await page.keyboard.press(key);
      await expect(board()).toBeFocused();
      await expect(front().locator('.jp-Cell')).toHaveCount(cells);
    });

    test("a waveform's signal becomes a track", async () => {
      await cell('wave').getByPlaceholder('Add a signal').fill('count');
      await page.keyboard.press('Enter');
      await expect(cell('wave').locator('.pccx-details')).toContainText('--signal count');
      await page.mouse.move(...(await firstLane(cell('wave').locator('.pccx-board'), 0.6)));
      await expect(page.getByRole('tooltip')).toContainText('0x2aTracktb.count');
    });

    test('a finding jumps to its range', async () => {
      const { findings } = JSON.parse(
        pccx(['analyze', 'run.pccx', '--only', 'bottleneck', '--json'], folder),
      );
      await cell('findings')
        .getByRole('button', { name: 'Show bottleneck on the timeline' })
        .click();
      const { start, stop } = findings[0].range;
      const shown = await rangeOf(cell('findings').locator('.pccx-board'));
      expect([shown.start <= start, shown.stop >= stop, shown.length < 2 * (stop - start)]).toEqual(
        [true, true, true],
      );
    });
  });

  test('a table sorts, pages, filters, downloads and answers SQL, and says that it is a part', async () => {
    const table = cell('table');
    const first = table.locator('tbody td').first();
    await expect(table).toContainText('Holds only the first 100 of 500 rows');
    for (let click = 0; click < 2; click++)
      await table.getByRole('button', { name: 'n', exact: true }).click();
    await expect(first).toHaveText('99');
    await table.getByRole('button', { name: 'Next page' }).click();
    await expect(first).toHaveText('74');
    await table.getByPlaceholder('Filter').fill('77');
    const download = page.waitForEvent('download');
    await table.getByRole('button', { name: 'Download as CSV' }).click();
    expect(readFileSync(await (await download).path(), 'utf8')).toBe('n,rest\r\n77,2\r\n');
    await table.getByRole('button', { name: 'SQL' }).click();
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type('SELECT sum(n), -1.5, sum(-rest) FROM result\n');
    await expect(table.locator('tbody td')).toHaveText(['4950', '-1.5', '-99'], {
      timeout: 90_000,
    });
  });
}
