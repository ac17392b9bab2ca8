import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import { IFileBrowserFactory } from '@jupyterlab/filebrowser';
import { ILauncher } from '@jupyterlab/launcher';
import type { Contents } from '@jupyterlab/services';
import { pccxIcon, tableIcon, timelineIcon } from '../icon.js';
import { CATEGORY, commandId, type FormArguments } from './palette.js';

const AFTER_CONSOLES = 50;
const SOURCE = /\.(svh?|vh?|f)$/i;
const TRACE = /\.(pccx|vcd|csv|jsonl?|pb|etdump|etdp|log)(\.(gz|zst))?$/i;

const BROWSER_ENTRIES = [
  {
    id: 'pccx:ingest-selection',
    label: 'Ingest with pccx',
    command: 'ingest',
    key: 'paths',
    files: SOURCE,
  },
  {
    id: 'pccx:open-trace',
    label: 'Open as a Trace',
    command: 'trace timeline',
    key: 'trace',
    files: TRACE,
  },
  {
    id: 'pccx:analyze-trace',
    label: 'Analyze as a Trace',
    command: 'analyze',
    key: 'trace',
    files: TRACE,
  },
];

const CARDS = [
  {
    id: 'pccx:launch-ingest',
    label: 'Ingest This Folder',
    icon: pccxIcon,
    command: 'ingest',
    form: { options: { paths: ['.'] }, run: true },
  },
  {
    id: 'pccx:launch-timeline',
    label: 'Open a Trace',
    icon: timelineIcon,
    command: 'trace timeline',
    form: {},
  },
  { id: 'pccx:launch-sql', label: 'Query with SQL', icon: tableIcon, command: 'sql', form: {} },
];

function openForm(app: JupyterFrontEnd, command: string, form: FormArguments): Promise<unknown> {
  return app.commands.execute(commandId(command), form);
}

export const launcherPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:launcher',
  description: "Adds pccx's cards to the launcher.",
  autoStart: true,
  requires: [ILauncher],
  activate(app, launcher: ILauncher) {
    CARDS.forEach(({ id, label, icon, command, form }, rank) => {
      app.commands.addCommand(id, {
        label,
        caption: `pccx ${command}`,
        icon,
        execute: ({ cwd }) =>
          void openForm(app, command, { ...form, folder: cwd as string | undefined }),
      });
      launcher.add({ command: id, category: CATEGORY, categoryRank: AFTER_CONSOLES, rank });
    });
  },
};

export const fileBrowserPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:file-browser',
  description: 'Opens designs and traces from the context menu of the file browser.',
  autoStart: true,
  requires: [IFileBrowserFactory],
  activate(app, { tracker }: IFileBrowserFactory) {
    const selection = (): Contents.IModel[] => [...(tracker.currentWidget?.selectedItems() ?? [])];
    for (const { id, label, command, key, files } of BROWSER_ENTRIES) {
      app.commands.addCommand(id, {
        label,
        caption: `pccx ${command}`,
        icon: pccxIcon,
        isVisible: () =>
          selection().every(({ type, name }) => type === 'directory' || files.test(name)),
        execute() {
          const items = selection();
          const folder = PathExt.dirname(items[0]?.path ?? '');
          return openForm(app, command, {
            folder,
            options: { [key]: items.map(({ name }) => name) },
            run: true,
          });
        },
      });
      app.contextMenu.addItem({
        command: id,
        selector: '.jp-DirListing-item[data-isdir]',
        rank: 3.5,
      });
    }
  },
};
