// The JupyterLab and the notebook that the workbench's tests share.
import { type Browser, expect, type Locator } from '@playwright/test';
import { pccx } from '../../support/files.js';
import { execute, type Lab, notebookOf, openLab, servedFolder } from '../../support/lab.js';

export const FOLDER = 'work bench';
const CELLS = {
  coverage: '%pccx coverage lamp.sv --trace lamp.vcd',
  ranks: '%pccx trace timeline left.csv right.csv',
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

const LAMP = `module lamp (input logic clk, rst, press, short);
  enum logic [1:0] {OFF, ON, BLOWN} state;
  always_ff @(posedge clk)
    if (rst) state <= OFF;
    else case (state)
      OFF: if (press) state <= ON;
      ON: if (short) state <= BLOWN;
    endcase
endmodule\n`;
/** Two rising edges in OFF, and three in ON. */
const LAMP_WAVE = `$timescale 1 ns $end $scope module lamp $end $var wire 1 ! clk $end $var wire 2 " state $end
$var wire 1 # rst $end $var wire 1 % press $end $var wire 1 & short $end $upscope $end $enddefinitions $end
#0 0! b00 " 0# 1% 0& #1 1! #2 0! #3 1! b01 " #4 0! #5 1! #6 0! #7 1! #8 0! #9 1! #10 0!\n`;
const SPANS = 'core,name,start,duration\n0,DMA_READ,0,40\n0,MAC_COMPUTE,45,30\n0,DMA_WRITE,80,20\n';

export let page: Lab;
export let folder: string;
export const problems: string[] = [];

export const front = () => page.locator('#jp-main-dock-panel > .lm-DockPanel-widget:visible');
export const cell = (name: keyof typeof CELLS) =>
  front().locator('.jp-CodeCell').nth(Object.keys(CELLS).indexOf(name));
export const showNotebook = () =>
  execute(page, 'docmanager:open', { path: `${FOLDER}/widgets.ipynb` });
export const part = (within: Locator, text: string) =>
  within.locator('g[data-id]').filter({ has: page.getByText(text, { exact: true }) });

export async function rangeOf(board: Locator) {
  const [start, stop] = (await board.getAttribute('data-range'))!.split(' ').map(Number);
  return { start, stop, length: stop - start };
}

/** The middle of the first lane of the first track, at a share of the canvas's width. */
export async function firstLane(board: Locator, share: number) {
  await board.scrollIntoViewIfNeeded();
  await expect(board).toHaveAttribute('aria-busy', 'false');
  const { x, y, width } = (await board.boundingBox())!;
  return [x + width * share, y + 58] as const;
}

export async function openFromPalette(label: string) {
  await execute(page, 'apputils:activate-command-palette');
  await page.locator('.lm-CommandPalette-input').fill(label);
  await page.locator('.lm-CommandPalette-itemLabel').getByText(label, { exact: true }).click();
  await expect(front().getByRole('heading')).toHaveText(label);
}

export async function openWorkbench(browser: Browser) {
  folder = servedFolder(FOLDER, {
    'widgets.ipynb': notebookOf(Object.values(CELLS)),
    'wave.vcd': WAVE,
    'lamp.sv': LAMP,
    'lamp.vcd': LAMP_WAVE,
    'left.csv': SPANS,
    'right.csv': SPANS,
    'OLD.V': 'module old; endmodule\n',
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
}
