import { ILabShell, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { LabIcon } from '@jupyterlab/ui-components';
import { make } from '../../../widgets/src/dom.js';
import { CATEGORY } from '../plugins/palette.js';
import { ICommandRunner } from '../runner/tokens.js';
import { CopilotPanel } from './panel.js';
import styles from './style.css';

const SHOW_COPILOT = 'pccx:show-copilot';

/** A speech bubble. */
const icon = new LabIcon({
  name: 'pccx:copilot',
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24"><path class="jp-icon3 jp-icon-selectable" fill="#616161" fill-rule="evenodd" d="M2 3h20v15H10l-5 4v-4H2zm2 2v11h16V5zm3 2h10v2H7zm0 4h7v2H7z"/></svg>`,
});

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
    Object.assign(panel.title, { icon, caption: 'pccx copilot' });
    app.shell.add(panel, 'right', { rank: 600 });
    shell?.currentChanged.connect(() => panel.follow());
    app.commands.addCommand(SHOW_COPILOT, {
      label: 'Show pccx Copilot',
      execute: () => app.shell.activateById(panel.id),
    });
    palette?.addItem({ command: SHOW_COPILOT, category: CATEGORY });
  },
};
