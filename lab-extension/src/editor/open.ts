import type { JupyterFrontEnd } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import type { IDocumentWidget } from '@jupyterlab/docregistry';
import type { FileEditor } from '@jupyterlab/fileeditor';
import type { SourcePlace } from '../../../schemas/figures.js';

/** Opens a file in JupyterLab's editor, with one line selected. */
export async function openSource(
  app: JupyterFrontEnd,
  folder: string,
  { file, line }: SourcePlace,
): Promise<void> {
  const path = PathExt.join(folder, file);
  if (path.startsWith('../'))
    throw new Error(`${file} lies outside the folder that JupyterLab serves.`);
  await app.serviceManager.contents.get(path, { content: false }).catch(() => {
    throw new Error(`${file} is not here. It needs the design's sources beside the notebook.`);
  });
  const opened = (await app.commands.execute('docmanager:open', {
    path,
    factory: 'Editor',
  })) as IDocumentWidget<FileEditor>;
  await opened.revealed;
  await opened.content.ready;
  const { editor } = opened.content;
  const index = Math.min(line, editor.lineCount) - 1;
  const start = { line: index, column: 0 };
  editor.setSelection({ start, end: { line: index, column: editor.getLine(index)?.length ?? 0 } });
  editor.revealPosition(start);
  editor.focus();
}
