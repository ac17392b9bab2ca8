import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, type Page, test } from '@playwright/test';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { pccx, scratchFolder } from '../support/files.js';
import { notebookOf } from '../support/lab.js';

test.skip(!chromium, NO_BROWSER);

const PAGE = 'en/notebooks/study.html';
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
let html: string;

test.beforeAll(() => {
  const study = JSON.parse(notebookOf(['%%sql\nSELECT range AS n FROM range(40)']));
  study.cells.push({ cell_type: 'markdown', id: 'm', metadata: {}, source: '$$\\frac{a}{b}$$' });
  const cwd = scratchFolder({
    'pccx.toml': 'sources = ["a.sv"]\n[docs]\nnotebooks = ["study.ipynb"]',
    'a.sv': 'module a; endmodule',
    'study.ipynb': JSON.stringify(study),
  });
  pccx(['docs', 'emit', '--execute', '--language', 'en', '-o', 'site'], cwd);
  html = path.join(cwd, 'site/html');
});

/** Gives the addresses that the page has asked for outside `root`. */
async function open(page: Page, root: string) {
  const strays: string[] = [];
  page.context().on('request', (request) => {
    const url = request.url();
    if (!url.startsWith(root) && !/^(blob|data):/.test(url)) strays.push(url);
  });
  await page.goto(root + PAGE);
  return strays;
}

async function query(page: Page, sql: string) {
  await page.getByRole('button', { name: 'SQL' }).click();
  await page.getByPlaceholder('SQL over').fill(sql);
  await page.keyboard.press('Enter');
}

test("a notebook's page answers SQL from a plain file server, under a sub-path", async ({
  page,
}) => {
  const server = createServer((request, response) => {
    const file = path.join(
      html,
      new URL(request.url!, 'http://site').pathname.replace('/project/', ''),
    );
    const headers = { 'Content-Type': TYPES[path.extname(file)] ?? 'application/octet-stream' };
    readFile(file).then(
      (bytes) => response.writeHead(200, headers).end(bytes),
      () => response.writeHead(404).end(),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const strays = await open(
      page,
      `http://127.0.0.1:${(server.address() as AddressInfo).port}/project/`,
    );
    await query(page, 'SELECT sum(n) FROM result');
    await expect(page.locator('.pccx-view td')).toHaveText(['780'], { timeout: 90_000 });
    expect(strays).toEqual([]);
  } finally {
    server.close();
  }
});

test('from disk its table pages and its formula is typeset, and SQL says that it needs HTTP', async ({
  page,
}) => {
  const strays = await open(page, `${pathToFileURL(html).href}/`);
  await page.getByRole('button', { name: 'Next page' }).click();
  await expect(page.locator('.pccx-view td').first()).toHaveText('25');
  const [above, below] = await Promise.all(
    (await page.locator('mfrac > *').all()).map((part) => part.boundingBox()),
  );
  expect(above!.y + above!.height).toBeLessThan(below!.y);
  await query(page, 'SELECT 1');
  await expect(page.locator('.pccx-failure')).toContainText('served over HTTP');
  expect(strays).toEqual([]);
});
