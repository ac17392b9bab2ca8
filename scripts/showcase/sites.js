// Each site of the showcase is built in a scratch folder, so the checkout stays as it is.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from '../setup/index.js';
import { createPccx, readFiles, UserError } from './built.js';

/** @typedef {import('../../kernel/src/site/build/owned-files.js').Files} Files */

/**
 * @typedef {object} Site
 * @property {string} folder Where it stands in the showcase.
 * @property {Files} files By path from that folder.
 * @property {number} pages In each language.
 * @property {number} modules
 */

/** @typedef {Site & { notebooks: string[] }} Manual */

/**
 * @typedef {object} Section
 * @property {string} title
 * @property {string[]} [pages]
 * @property {string[]} [notebooks]
 */

/**
 * @param {string} folder
 * @param {string} cwd
 * @param {string[]} sources
 * @param {string} scratch
 * @returns {Promise<Site>}
 */
export async function buildSite(folder, cwd, sources, scratch) {
  const pccx = createPccx({ cwd, note: (message) => console.error(message) });
  const output = path.join(scratch, 'sites', folder);
  // Only pccx's own notebooks are run, never those of a checkout that was given.
  const execute = cwd === scratch;
  const { pages, modules, diagnostics } = await pccx.docs
    .emit(sources, { output, execute })
    .finally(() => pccx.close());
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new UserError(`${path.join(cwd, error.file ?? '')}: ${error.message}`);
  return { folder, pages, modules, files: readFiles(path.join(output, 'html'), () => true) };
}

/**
 * The rows of the README's table of pages.
 * @returns {Section[]}
 */
export function manualSections() {
  const rows = readFileSync(path.join(root, 'README.md'), 'utf8').split('\n## Manual\n')[1] ?? '';
  return [...rows.matchAll(/^\| (.+?) +\|(.*\]\(.*)$/gm)].map(([, title = '', links = '']) => ({
    title,
    pages: [...links.matchAll(/\]\((.+?)\)/g)].map(([, page = '']) => page),
  }));
}

/**
 * The manual, with the notebooks run and set as pages.
 * @param {string[]} notebooks
 * @param {string} scratch
 * @returns {Promise<Manual>}
 */
export async function buildManual(notebooks, scratch) {
  for (const name of ['README.md', 'docs', 'examples']) {
    cpSync(path.join(root, name), path.join(scratch, name), {
      recursive: true,
      filter: (file) => path.basename(file) !== '_build',
    });
  }
  const sections = [...manualSections(), { title: 'Example notebooks', notebooks }].map((section) =>
    Object.entries(section).map(([key, value]) => `${key} = ${JSON.stringify(value)}`),
  );
  const lines = [
    'title = "pccx"',
    '[docs]',
    'languages = ["en"]',
    ...sections.flatMap((section) => ['[[docs.sections]]', ...section]),
  ];
  writeFileSync(path.join(scratch, 'pccx.toml'), lines.join('\n'));
  return { ...(await buildSite('manual', scratch, [], scratch)), notebooks };
}
