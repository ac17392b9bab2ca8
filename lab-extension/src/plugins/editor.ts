import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { DOMUtils, ICommandPalette } from '@jupyterlab/apputils';
import type { CodeMirrorEditor } from '@jupyterlab/codemirror';
import type { IDocumentWidget } from '@jupyterlab/docregistry';
import { type FileEditor, IEditorTracker } from '@jupyterlab/fileeditor';
import { CommandToolbarButton } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import type { Diagnostic } from '../../../schemas/diagnostic.js';
import { counted, make } from '../../../widgets/src/dom.js';
import { findingsExtension, showFindings } from '../editor/findings.js';
import { Preview } from '../editor/preview.js';
import { OpenSource } from '../editor/source.js';
import { pccxIcon } from '../icon.js';
import { ICommandRunner } from '../runner/tokens.js';
import { CATEGORY } from './palette.js';

const PREVIEW = 'pccx:preview-source';
const EXTENSIONS = ['.sv', '.svh', '.v', '.vh'];

type Document = IDocumentWidget<FileEditor>;

function isSource(document: Document | null): document is Document {
  return EXTENSIONS.some((extension) => document?.context.path.endsWith(extension));
}

function checkOnSave(document: Document, runner: ICommandRunner): void {
  const source = new OpenSource(document.context, runner);
  const editor = document.content.editor as CodeMirrorEditor;
  const summary = make('div.pccx-check', { role: 'status' });
  const lifetime = new AbortController();
  document.disposed.connect(() => lifetime.abort());
  document.toolbar.addItem('pccx-check', new Widget({ node: summary }));
  editor.injectExtension(findingsExtension);
  source.follow(lifetime.signal, async (signal) => {
    try {
      const { options } = await source.design(signal);
      const { json = '', replay } = await source.run('docs check', options, signal);
      const { diagnostics } = JSON.parse(json) as { diagnostics: Diagnostic[] };
      const own = diagnostics.filter(({ file }) => file === source.name);
      showFindings(editor.editor, own);
      summary.textContent = `${counted(own.length, 'finding')} here · ${replay}`;
    } catch (error) {
      if (!signal.aborted) summary.textContent = (error as Error).message;
    }
  });
}

export const editorPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:editor',
  description:
    'Shows the findings of "docs check" in SystemVerilog files, and their pages beside them.',
  autoStart: true,
  requires: [IEditorTracker, ICommandRunner],
  optional: [ICommandPalette],
  activate(app, editors: IEditorTracker, runner: ICommandRunner, palette: ICommandPalette | null) {
    app.docRegistry.addFileType({
      name: 'pccx-systemverilog',
      displayName: 'SystemVerilog',
      extensions: EXTENSIONS,
      mimeTypes: ['text/x-systemverilog'],
      icon: pccxIcon,
    });
    const previews = new WeakMap<Document, Preview>();
    app.commands.addCommand(PREVIEW, {
      label: ({ isToolbar }) => (isToolbar ? 'Preview' : 'Show SystemVerilog Page Preview'),
      icon: pccxIcon,
      isVisible: ({ isToolbar }) => isToolbar === true || isSource(editors.currentWidget),
      execute() {
        const document = editors.currentWidget;
        if (!isSource(document)) return;
        const open = previews.get(document);
        if (open && !open.isDisposed) return app.shell.activateById(open.id);
        const preview = new Preview(new OpenSource(document.context, runner));
        preview.id = DOMUtils.createDomID();
        previews.set(document, preview);
        document.disposed.connect(() => preview.dispose());
        app.shell.add(preview, 'main', { mode: 'split-right', ref: document.id, activate: false });
      },
    });
    palette?.addItem({ command: PREVIEW, category: CATEGORY });
    app.contextMenu.addItem({ command: PREVIEW, selector: '.jp-FileEditor', rank: 10 });
    editors.widgetAdded.connect((_, document) => {
      if (!isSource(document)) return;
      const { commands } = app;
      document.toolbar.addItem(
        'pccx-preview',
        new CommandToolbarButton({ commands, id: PREVIEW, args: { isToolbar: true } }),
      );
      checkOnSave(document, runner);
    });
  },
};
