import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { IMainMenu } from '@jupyterlab/mainmenu';
import { INotebookTracker } from '@jupyterlab/notebook';
import { CATEGORY, commandId, type FormArguments } from './palette.js';

const EXPORT = 'pccx:export-notebook';
const EXPORT_MENU = 'jp-mainmenu-file-notebookexport';

export const exportPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:export',
  description: 'Saves the notebook and runs "pccx export" on it.',
  autoStart: true,
  requires: [INotebookTracker],
  optional: [IMainMenu, ICommandPalette],
  activate(
    app,
    notebooks: INotebookTracker,
    menus: IMainMenu | null,
    palette: ICommandPalette | null,
  ) {
    app.commands.addCommand(EXPORT, {
      label: ({ isPalette }) =>
        `${isPalette ? 'Save and Export Notebook: ' : ''}MyST Page (pccx export)`,
      isEnabled: () => notebooks.currentWidget !== null,
      async execute() {
        const context = notebooks.currentWidget?.context;
        if (!context) return;
        await context.save();
        const options = { notebook: PathExt.basename(context.path) };
        const form: FormArguments = { folder: PathExt.dirname(context.path), options, run: true };
        await app.commands.execute(commandId('export'), form);
      },
    });
    palette?.addItem({ command: EXPORT, args: { isPalette: true }, category: CATEGORY });
    void app.restored.then(() => {
      const formats = menus?.fileMenu.items.find(({ submenu }) => submenu?.id === EXPORT_MENU);
      formats?.submenu?.insertItem(0, { command: EXPORT });
    });
  },
};
