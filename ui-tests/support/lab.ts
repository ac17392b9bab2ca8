import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { galata, type IJupyterLabPageFixture } from '@jupyterlab/galata';
import type { Browser } from '@playwright/test';
import { packageRoot } from '../../dist/kernel/src/io/paths.js';

export type Lab = IJupyterLabPageFixture;

/** A folder that JupyterLab serves, with the example NPU's sources and `files`. */
export function servedFolder(name: string, files: Record<string, string> = {}) {
  const folder = path.join(process.env.JUPYTERLAB_GALATA_ROOT_DIR!, name);
  mkdirSync(folder, { recursive: true });
  cpSync(path.join(packageRoot, 'examples/npu/rtl'), path.join(folder, 'rtl'), { recursive: true });
  for (const [file, content] of Object.entries(files))
    writeFileSync(path.join(folder, file), content);
  return folder;
}

export function notebookOf(sources: string[]) {
  const cells = sources.map((source, index) => ({
    cell_type: 'code',
    id: `cell-${index}`,
    metadata: {},
    source,
    outputs: [],
    execution_count: null,
  }));
  const kernelspec = { name: 'pccx', display_name: 'pccx (TypeScript)', language: 'typescript' };
  return JSON.stringify({ cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 });
}

/** One JupyterLab for many tests, since loading it is most of what a test costs. */
export async function openLab(browser: Browser, folder: string) {
  const { page } = await galata.newPage({
    baseURL: process.env.PCCX_TEST_LAB_URL!,
    browser,
    tmpPath: folder,
    mockKernels: false,
    mockSessions: false,
    mockSettings: {
      ...galata.DEFAULT_SETTINGS,
      '@jupyterlab/notebook-extension:tracker': { windowingMode: 'none' },
    },
    waitForApplication: (loading) => loading.locator('.jp-Launcher').waitFor({ timeout: 120_000 }),
  });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
  return page;
}

export async function closeLab(page: Lab) {
  await page.evaluate(() => window.jupyterapp.serviceManager.sessions.shutdownAll());
  await page.context().close();
}

export function execute(page: Lab, command: string, args: object = {}) {
  return page.evaluate(
    async ([id, given]) => void (await window.jupyterapp.commands.execute(id, given)),
    [command, args] as const,
  );
}

export function clipboard(page: Lab) {
  return page.evaluate(() => navigator.clipboard.readText());
}
