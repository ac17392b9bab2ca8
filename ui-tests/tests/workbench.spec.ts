// One JupyterLab and one notebook serve all of these, so they run in order.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, type Locator, test } from '@playwright/test';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { cli, pccx } from '../support/files.js';
import {
  clipboard,
  closeLab,
  execute,
  type Lab,
  notebookOf,
  openLab,
  servedFolder,
} from '../support/lab.js';

test.skip(!chromium, NO_BROWSER);
test.describe.configure({ mode: 'serial' });

const FOLDER = 'work bench';
const VIEW_MIME = 'application/vnd.pccx.view+json';
const CELLS = {
  block: '%pccx show npu_top rtl --view block',
  states: '%pccx show npu_sequencer --view fsm',
  wave: '%pccx trace timeline wave.vcd',
  timeline: '%pccx trace timeline run.pccx',
  findings: '%pccx analyze --only bottleneck,roofline',
  table: '%%sql rows\nSELECT range AS n, range % 3 AS rest FROM range(500)',
  help: '%pccx help',
};
const WAVE = `$timescale 1 ns $end $scope module tb $end $var wire 1 ! busy $end $var wire 8 " count $end
$upscope $end $enddefinitions $end #0 0! b0 " #10 1! b101010 " #90 0! #100\n`;

let page: Lab;
let folder: string;
const problems: string[] = [];

const front = () => page.locator('#jp-main-dock-panel > .lm-DockPanel-widget:visible');
const cell = (name: keyof typeof CELLS) =>
  front().locator('.jp-CodeCell').nth(Object.keys(CELLS).indexOf(name));
const showNotebook = () => execute(page, 'docmanager:open', { path: `${FOLDER}/widgets.ipynb` });
const part = (within: Locator, text: string) =>
  within.locator('g[data-id]').filter({ has: page.getByText(text, { exact: true }) });

async function rangeOf(board: Locator) {
  const [start, stop] = (await board.getAttribute('data-range'))!.split(' ').map(Number);
  return { start, stop, length: stop - start };
}

/** The middle of the first lane of the first track, at a share of the canvas's width. */
async function firstLane(board: Locator, share: number) {
  await board.scrollIntoViewIfNeeded();
  await expect(board).toHaveAttribute('aria-busy', 'false');
  const { x, y, width } = (await board.boundingBox())!;
  return [x + width * share, y + 58] as const;
}

async function openFromPalette(label: string) {
  await execute(page, 'apputils:activate-command-palette');
  await page.locator('.lm-CommandPalette-input').fill(label);
  await page.locator('.lm-CommandPalette-itemLabel').getByText(label, { exact: true }).click();
  await expect(front().getByRole('heading')).toHaveText(label);
}

test.beforeAll(async ({ browser }) => {
  test.setTimeout(400_000);
  folder = servedFolder(FOLDER, {
    'widgets.ipynb': notebookOf(Object.values(CELLS)),
    'wave.vcd': WAVE,
    'blink.sv': '/// First words.\nmodule blink (\n  input logic clk\n);\nendmodule\n',
  });
  pccx(['trace', 'generate', '--tiles', '200', '-o', 'run.pccx'], folder);
  page = await openLab(browser, FOLDER);
  page.on('pageerror', (error) => problems.push(error.stack ?? error.message));
  page.on(
    'request',
    (request) =>
      /^(data:|blob:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || problems.push(request.url()),
  );
  await showNotebook();
  await page.getByText('pccx (TypeScript) | Idle').waitFor();
  await execute(page, 'notebook:run-all-cells');
  await execute(page, 'docmanager:save');
});

test.afterAll(() => closeLab(page));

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

test('a state chart gives guards and their lines, and tells a dead end', async () => {
  await showNotebook();
  const details = cell('states').locator('.pccx-card');
  await part(cell('states'), 'FAULT').click();
  await expect(details).toContainText('Dead end');
  await page.keyboard.press('Escape');
  await cell('states').getByText('enable && uop_valid', { exact: true }).click();
  await expect(details).toContainText(/IDLE → ISSUE.*enable && uop_valid.*npu_sequencer\.sv:\d+/);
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
      /^[A-Z_]+core 0Start: [\d,]+Duration: [\d,]+ cycles/,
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
    const [{ name, spans, total }] = JSON.parse(String(printed)).rows;
    await expect(details.locator('tbody tr').first().locator('td')).toContainText([
      name,
      String(spans),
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

  test("a waveform's signal becomes a track", async () => {
    await cell('wave').getByPlaceholder('Add a signal').fill('count');
    await page.keyboard.press('Enter');
    await expect(cell('wave').locator('.pccx-details')).toContainText('--signal count');
    await page.mouse.move(...(await firstLane(cell('wave').locator('.pccx-board'), 0.6)));
    await expect(page.getByRole('tooltip')).toContainText('0x2atb.count');
  });

  test('a finding jumps to its range', async () => {
    const { findings } = JSON.parse(
      pccx(['analyze', 'run.pccx', '--only', 'bottleneck', '--json'], folder),
    );
    await cell('findings').getByRole('button', { name: 'Show bottleneck on the timeline' }).click();
    const { start, stop } = findings[0].range;
    const shown = await rangeOf(cell('findings').locator('.pccx-board'));
    expect([shown.start <= start, shown.stop >= stop, shown.length < 2 * (stop - start)]).toEqual([
      true,
      true,
      true,
    ]);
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
  await expect(table.locator('tbody td')).toHaveText(['4950', '-1.5', '-99'], { timeout: 90_000 });
});

test('magics are highlighted, and a SQL cell as SQL', async () => {
  await expect(cell('block').locator('.pccx-magic-name')).toHaveText('%pccx show');
  await expect(cell('table').locator('.cm-content')).toHaveAttribute('data-language', 'sql');
});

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

  const { commands } = await import('../../dist/kernel/src/commands/table.js');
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
  await page
    .locator('#pccx-history li')
    .first()
    .getByRole('button', { name: 'Insert as cell' })
    .click();
  await expect(front().locator('.jp-mod-active .cm-content')).toHaveText(`%${line}`);
  await execute(page, 'notebook:delete-cell');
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

test('the editor highlights SystemVerilog, and its findings and preview follow each save', async () => {
  await execute(page, 'docmanager:open', { path: `${FOLDER}/blink.sv` });
  const editor = page.locator('.jp-FileEditor:visible');
  await expect(editor.locator('.cm-content')).toHaveAttribute('data-language', /verilog/i);
  await expect(editor.locator('.cm-line', { has: page.locator('.pccx-finding') })).toContainText([
    'input logic clk',
  ]);
  await front().getByRole('button', { name: 'Preview' }).click();
  await expect(page.locator('.pccx-preview')).toContainText('First words.');
  await editor
    .locator('.cm-content')
    .fill('/// Second words.\nmodule blink (\n  input logic clk // The clock.\n);\nendmodule\n');
  await execute(page, 'docmanager:save');
  await expect(page.locator('.pccx-preview')).toContainText('Second words.');
  await expect(editor.locator('.pccx-finding')).toHaveCount(0);
  await execute(page, 'application:close');
});

test.describe('a shared notebook', () => {
  test('without its trace keeps a coarse timeline, and says why', async () => {
    await showNotebook();
    rmSync(path.join(folder, 'run.pccx'));
    await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.restartKernel());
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
});

test('none of that raised an error or left this machine', () => {
  expect(problems).toEqual([]);
});
