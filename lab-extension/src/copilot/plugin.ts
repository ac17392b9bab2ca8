import { ILabShell, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { make } from '../../../widgets/src/dom.js';
import { copilotIcon } from '../icon.js';
import { CATEGORY } from '../plugins/palette.js';
import { ICommandRunner } from '../runner/tokens.js';
import { CopilotPanel } from './panel.js';
import styles from './style.css';

const SHOW_COPILOT = 'pccx:show-copilot';

export const copilotPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:copilot',
  description: 'A side panel with findings, a chat and the review queue.',
  autoStart: true,
  requires: [ICommandRunner],
  optional: [ICommandPalette, ILabShell],
  activate(app, runner: ICommandRunner, palette: ICommandPalette | null, shell: ILabShell | null) {
    document.head.append(make('style', {}, styles));
    const panel = new CopilotPanel(runner);
    panel.id = 'pccx-copilot';
    Object.assign(panel.title, { icon: copilotIcon, caption: 'pccx copilot' });
    app.shell.add(panel, 'right', { rank: 600 });
    shell?.currentChanged.connect(() => panel.follow());
    app.commands.addCommand(SHOW_COPILOT, {
      label: 'Show pccx Copilot',
      execute: () => app.shell.activateById(panel.id),
    });
    palette?.addItem({ command: SHOW_COPILOT, category: CATEGORY });
  },
};
