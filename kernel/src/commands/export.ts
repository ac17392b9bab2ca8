import { count } from '../io/words.js';
import { valueCommand } from './command.js';
import { outputFolder } from './common-options.js';

export const exportCommand = valueCommand({
  name: 'export',
  summary: 'Turn a notebook into a MyST page with its assets',
  options: {
    notebook: { type: 'path', positional: true, required: true, help: 'The .ipynb file' },
    output: {
      ...outputFolder,
      default: '_build/pages',
      help: 'Folder for the page',
    },
    execute: { type: 'boolean', help: 'Run the notebook first; its file is not changed' },
    folder: {
      type: 'path',
      placeholder: 'DIR',
      help: "Where the notebook's relative paths start; by default beside it",
    },
  },
  run: async (options, context) =>
    (await import('../site/notebooks/export.js')).exportNotebook(options, context),
  view: ({ page, assets }) => [
    { type: 'file', label: `MyST page with ${count(assets.length, 'asset')}`, path: page },
  ],
});
