import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { DOMUtils, ICommandPalette } from '@jupyterlab/apputils';
import type { CodeMirrorEditor } from '@jupyterlab/codemirror';
import { PathExt } from '@jupyterlab/coreutils';
import type { IDocumentWidget } from '@jupyterlab/docregistry';
import { type FileEditor, IEditorTracker } from '@jupyterlab/fileeditor';
import { CommandToolbarButton } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { count } from '../../../schemas/display/counts.js';
import { make } from '../../../widgets/src/dom.js';
import { diagnosticsField, goToNextDiagnostic, showDiagnostics } from '../editor/diagnostics.js';
import { Preview } from '../editor/preview.js';
import { OpenSource } from '../editor/source.js';
import { pccxIcon } from '../icon.js';
import { ICommandRunner } from '../runner/tokens.js';
import { CATEGORY } from './palette.js';

const PREVIEW = 'pccx:preview-source';
const NEXT_DIAGNOSTIC = 'pccx:next-diagnostic';
const EXTENSIONS = ['.sv', '.svh', '.v', '.vh'];

type SourceDocument = IDocumentWidget<FileEditor>;

/** What this plugin adds to a SystemVerilog document. */
interface Additions {
  readonly source: OpenSource;
  readonly nextDiagnostic: () => void;
  preview?: Preview;
}

/** Keeps a document's diagnostics up to date, and gives a function that goes to the next one. */
function followDiagnostics(document: SourceDocument, source: OpenSource): () => void {
  const editor = document.content.editor as CodeMirrorEditor;
  // As a spacer it takes the room that is left, and is never moved to the toolbar's overflow.
  const summary = make('div.pccx-check.jp-Toolbar-spacer', { role: 'status' });
  const say = (text: string): void => void (summary.title = summary.textContent = text);
  const lifetime = new AbortController();
  document.disposed.connect(() => lifetime.abort());
  document.toolbar.addItem('pccx-check', new Widget({ node: summary }));
  editor.injectExtension(diagnosticsField);
  source.follow(lifetime.signal, async (signal) => {
    try {
      const { diagnostics, replay } = await source.diagnostics(signal);
      showDiagnostics(editor.editor, diagnostics);
      const hint = diagnostics.length > 0 ? ', F8 for the next' : '';
      say(`${count(diagnostics.length, 'diagnostic')} here${hint} · ${replay}`);
    } catch (error) {
      if (!signal.aborted) say((error as Error).message);
    }
  });
  return () => say(goToNextDiagnostic(editor.editor).join(' · ') || 'No diagnostics here.');
}

export const editorPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:editor',
  description:
    'Shows the diagnostics of "docs check" in SystemVerilog files, and their pages beside them.',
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
    const additions = new WeakMap<SourceDocument, Additions>();
    const current = (): Additions | undefined =>
      editors.currentWidget ? additions.get(editors.currentWidget) : undefined;
    app.commands.addCommand(PREVIEW, {
      label: ({ isToolbar }) => (isToolbar ? 'Preview' : 'Show SystemVerilog Page Preview'),
      icon: pccxIcon,
      isVisible: ({ isToolbar }) => isToolbar === true || current() !== undefined,
      execute() {
        const document = editors.currentWidget;
        const added = current();
        if (!document || !added) return;
        if (added.preview?.isDisposed === false) return app.shell.activateById(added.preview.id);
        const preview = (added.preview = new Preview(added.source));
        preview.id = DOMUtils.createDomID();
        document.disposed.connect(() => preview.dispose());
        app.shell.add(preview, 'main', { mode: 'split-right', ref: document.id, activate: false });
      },
    });
    app.commands.addCommand(NEXT_DIAGNOSTIC, {
      label: 'Go to Next SystemVerilog Diagnostic',
      isVisible: () => current() !== undefined,
      execute: () => current()?.nextDiagnostic(),
    });
    app.commands.addKeyBinding({
      command: NEXT_DIAGNOSTIC,
      keys: ['F8'],
      selector: '.pccx-source',
    });
    for (const command of [PREVIEW, NEXT_DIAGNOSTIC])
      palette?.addItem({ command, category: CATEGORY });
    app.contextMenu.addItem({ command: PREVIEW, selector: '.pccx-source', rank: 10 });
    editors.widgetAdded.connect((_, document) => {
      if (!EXTENSIONS.includes(PathExt.extname(document.context.path).toLowerCase())) return;
      const { commands } = app;
      const source = new OpenSource(document.context, runner);
      document.addClass('pccx-source');
      document.toolbar.addItem(
        'pccx-preview',
        new CommandToolbarButton({ commands, id: PREVIEW, args: { isToolbar: true } }),
      );
      additions.set(document, { source, nextDiagnostic: followDiagnostics(document, source) });
    });
  },
};
