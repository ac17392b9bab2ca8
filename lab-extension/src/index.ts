import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { copilotPlugin } from './copilot/plugin.js';
import { editorPlugin } from './plugins/editor.js';
import { fileBrowserPlugin, launcherPlugin } from './plugins/entries.js';
import { exportPlugin } from './plugins/export.js';
import { historyPlugin } from './plugins/history.js';
import { magicsPlugin } from './plugins/magics.js';
import { outputsPlugin } from './plugins/outputs.js';
import { palettePlugin } from './plugins/palette.js';
import { runnerPlugin } from './plugins/runner.js';

const plugins: JupyterFrontEndPlugin<unknown>[] = [
  runnerPlugin,
  outputsPlugin,
  palettePlugin,
  historyPlugin,
  launcherPlugin,
  fileBrowserPlugin,
  exportPlugin,
  editorPlugin,
  magicsPlugin,
  copilotPlugin,
];

export default plugins;
