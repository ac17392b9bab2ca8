// One JupyterLab and one notebook serve all of these, so they run in order.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { draftAll, DUMMY_KEY, MockApi } from '../../kernel/test/copilot/support/mock-api.js';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { scratchFolder } from '../support/files.js';
import { closeLab, execute, type Lab, notebookOf, openLab, servedFolder } from '../support/lab.js';

test.skip(!chromium, NO_BROWSER);
test.describe.configure({ mode: 'serial' });

const wire = (name: string) =>
  `module ${name} (input a, output y);\r\n  assign y = a;\r\nendmodule\r\n`;
const FILES = {
  'pccx.toml': 'sources = ["first.sv", "second.sv"]\n',
  'first.sv': wire('first'),
  'second.sv': wire('second'),
  'run.csv': 'core,name,start,duration\n0,DMA_READ,0,900\n0,MAC_COMPUTE,900,20\n',
};

const api = new MockApi();
let page: Lab;
let folder: string;

const panel = () => page.locator('#pccx-copilot');
const press = (name: string, within = panel()) =>
  within.getByRole('button', { name, exact: true }).click();
const openTab = (name: string) => panel().getByRole('tab', { name }).click();
const card = (module: string) =>
  panel().locator('.pccx-copilot-proposal', { hasText: `${module}.sv` });
const picture = (name: string) => page.screenshot({ path: test.info().outputPath(`${name}.png`) });

/** JupyterLab itself saves the notebook and its checkpoints. */
function files() {
  const names = readdirSync(folder).filter((name) => !/ipynb|^rtl$/.test(name));
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(path.join(folder, name), 'latin1')]),
  );
}

async function ask(question: string) {
  await panel().getByLabel('Question').fill(question);
  await press('Ask');
}

test.beforeAll(async ({ browser }) => {
  await api.start();
  const secrets = scratchFolder({
    env: `ANTHROPIC_API_KEY=${DUMMY_KEY}\nANTHROPIC_BASE_URL=${api.address}\n`,
  });
  const cells = [`process.loadEnvFile(${JSON.stringify(path.join(secrets, 'env'))}); 6 * 7`];
  folder = servedFolder('copilot', { ...FILES, 'notes.ipynb': notebookOf(cells) });
  page = await openLab(browser, 'copilot');
  await execute(page, 'docmanager:open', { path: 'copilot/notes.ipynb' });
  await page.getByText('pccx (TypeScript) | Idle').waitFor();
  await execute(page, 'pccx:show-copilot');
});

test.afterAll(async () => {
  api.stop();
  await closeLab(page);
});

test('without a key it ranks, explains and suggests, and says how to add one', async () => {
  await expect(panel()).toContainText('set ANTHROPIC_API_KEY');
  await expect(panel()).toContainText('No trace loaded');
  await panel().getByLabel('Trace').fill('run.csv');
  await panel().getByLabel('Trace').press('Enter');
  const findings = panel().locator('li.pccx-copilot-finding');
  await expect(findings.first()).toContainText(/error|warning/);
  const phases = findings.filter({ hasText: 'phase_classifier' });
  await press('Explain', phases);
  await expect(phases).toContainText('arXiv:2512.22066');
  await picture('findings');
  await press('Fix: early_exit_decoder', phases);
  await expect(phases).toContainText('class early_exit_decoder_seq');
});

test('with a key it sends nothing until the user has agreed', async () => {
  await execute(page, 'notebook:run-all-cells');
  await expect(page.locator('.jp-OutputArea')).toContainText('42');
  await openTab('Review');
  await press('Preview');
  await expect(panel()).toContainText('module second (input a, output y);');
  await press('Propose');
  await expect(panel()).toContainText('you have not agreed');
  await picture('consent');
  await press('Agree for this project');
  await expect(panel()).toContainText('Revoke consent');
  expect(api.requests).toEqual([]);
});

test('files are byte-identical through propose, edit and reject, and change at accept', async () => {
  api.replies = [draftAll];
  await press('Propose');
  await expect(card('first').locator('.pccx-added').first()).toHaveText(
    '/// \\module first All about it.',
  );
  await press('Edit', card('first'));
  await card('first').getByLabel('port:y').fill('Follows `a` and `b`.');
  await press('Save', card('first'));
  await expect(card('first')).toContainText('names "b", which is not in the module');
  await picture('review');
  await press('Reject', card('second'));
  await expect(card('second')).toContainText('rejected');
  expect(files()).toEqual(FILES);

  await press('Accept', card('first'));
  await expect(card('first')).toContainText('accepted');
  const comment =
    '/// \\module first All about it.\r\n/// \\port a All about a.\r\n/// \\port y Follows `a` and `b`.\r\n';
  expect(files()).toEqual({ ...FILES, 'first.sv': comment + wire('first') });

  await press('Undo', card('first'));
  await expect(card('first')).toContainText('pending');
  expect(files()).toEqual(FILES);
});

test("the chat shows each call's replay line, and the model's markup stays text", async () => {
  const text = `It **waits**. <img src="${api.address}/a"> ![b](${api.address}/b) [c](javascript:void(0))`;
  api.replies = [
    { text: 'Counting.', calls: [['sql', { query: 'SELECT count(*) FROM events' }]] },
    { text },
  ];
  await openTab('Chat');
  await ask('Why is it slow?');
  const log = panel().getByRole('log');
  await expect(log).toContainText('in 2 requests');
  await expect(log.locator('.pccx-replay code')).toHaveText(
    "pccx sql 'SELECT count(*) FROM events' --trace run.csv",
  );
  await expect(log.locator('strong')).toHaveText('waits');
  await expect(log.locator('img, a')).toHaveCount(0);
});

test('a later question carries the chat so far, and its answer can be stopped', async () => {
  api.replies = [{ text: 'Let me think', mishap: 'hang' }];
  await ask('And then?');
  await expect(panel()).toContainText('Let me think');
  await press('Stop');
  await expect(panel().getByRole('log')).toContainText('Stopped.');
  await picture('chat');
  expect(api.requests.at(-1)!.messages.map(({ role }) => role)).toEqual([
    'user',
    'assistant',
    'user',
  ]);
});
