// One JupyterLab and one notebook serve all of these, so they run in order.
import { expect, test } from '@playwright/test';
import { chromium, NO_BROWSER } from '../support/browser.js';
import { closeLab } from '../support/lab.js';
import { commandTests } from './workbench/commands.js';
import { editorTests } from './workbench/editor.js';
import { openWorkbench, page, problems } from './workbench/notebook.js';
import { sharedNotebookTests } from './workbench/shared.js';
import { widgetTests } from './workbench/widgets.js';

test.skip(!chromium, NO_BROWSER);
test.describe.configure({ mode: 'serial' });

test.beforeAll(async ({ browser }) => {
  test.setTimeout(400_000);
  await openWorkbench(browser);
});
test.afterAll(() => closeLab(page));

test.describe('widgets', widgetTests);
test.describe('commands', commandTests);
test.describe('editor', editorTests);
test.describe('a shared notebook', sharedNotebookTests);

test('none of that raised an error or left this machine', () => {
  expect(problems).toEqual([]);
});
