import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { IStatusBar } from '@jupyterlab/statusbar';
import { Widget } from '@lumino/widgets';
import { make } from '../../../widgets/src/dom.js';
import { HistoryPanel } from '../panels/history.js';
import { hasPccxKernel, KERNEL_NAME } from '../runner/kernels.js';
import { type HistoryEntry, ICommandRunner } from '../runner/tokens.js';
import { CATEGORY } from './palette.js';

const SHOW_HISTORY = 'pccx:show-history';

/** A line's paths hold in its own folder alone, so a notebook elsewhere will not do. */
async function notebookIn(
  folder: string,
  app: JupyterFrontEnd,
  notebooks: INotebookTracker,
): Promise<NotebookPanel> {
  const fits = ({ context, sessionContext }: NotebookPanel): boolean =>
    PathExt.dirname(context.path) === folder && hasPccxKernel(sessionContext);
  const current = notebooks.currentWidget;
  if (current && fits(current)) return current;
  const made = (await app.commands.execute('notebook:create-new', {
    cwd: folder,
    kernelName: KERNEL_NAME,
  })) as NotebookPanel;
  await made.context.ready;
  return made;
}

function insertCell({ content }: NotebookPanel, source: string): void {
  const active = content.activeCell?.model;
  if (active?.type === 'code' && active.sharedModel.getSource() === '')
    return active.sharedModel.setSource(source);
  const position = content.activeCellIndex + 1;
  content.model?.sharedModel.insertCell(position, {
    cell_type: 'code',
    source,
    metadata: { trusted: true },
  });
  content.activeCellIndex = position;
}

export const historyPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:history',
  description: 'Lists the replay lines of what was done in the interface.',
  autoStart: true,
  requires: [ICommandRunner, INotebookTracker],
  optional: [ICommandPalette, IStatusBar],
  activate(
    app,
    runner: ICommandRunner,
    notebooks: INotebookTracker,
    palette: ICommandPalette | null,
    statusBar: IStatusBar | null,
  ) {
    const panel = new HistoryPanel();
    app.shell.add(panel, 'left', { rank: 600 });

    // A frame later, since the palette hands the focus back to the current document as it closes.
    const show = (): void => void requestAnimationFrame(() => app.shell.activateById(panel.id));
    app.commands.addCommand(SHOW_HISTORY, { label: 'Show pccx History', execute: show });
    palette?.addItem({ command: SHOW_HISTORY, category: CATEGORY });
    const latest = make('button.pccx-latest', { type: 'button', hidden: true, onclick: show });
    statusBar?.registerStatusItem('pccx:latest', {
      item: new Widget({ node: latest }),
      align: 'left',
      rank: 900,
    });

    const insert = async ({ folder, replay }: HistoryEntry): Promise<void> => {
      const notebook = await notebookIn(folder, app, notebooks);
      insertCell(notebook, `%${replay}`);
      app.shell.activateById(notebook.id);
    };
    runner.recorded.connect((_, entry) => {
      panel.add(entry, () => insert(entry));
      latest.hidden = false;
      latest.title = latest.textContent = `${entry.isCopied ? 'Copied' : 'Ran'}: ${entry.replay}`;
    });
  },
};
