import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import { make } from '../../../widgets/src/dom.js';
import { addStyles } from '../../../widgets/src/index.js';
import { CommandRunner } from '../runner/runner.js';
import { ICommandRunner } from '../runner/tokens.js';
import styles from '../style.css';

export const runnerPlugin: JupyterFrontEndPlugin<ICommandRunner> = {
  id: 'pccx:runner',
  description: 'Runs rows of the pccx command table.',
  provides: ICommandRunner,
  optional: [IDefaultFileBrowser],
  activate(app, browser: IDefaultFileBrowser | null) {
    addStyles();
    document.head.append(make('style', {}, styles));
    return new CommandRunner(app, () => browser?.model.path ?? '');
  },
};
