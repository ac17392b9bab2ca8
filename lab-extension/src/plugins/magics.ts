import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import {
  EditorExtensionRegistry,
  IEditorExtensionRegistry,
  IEditorLanguageRegistry,
} from '@jupyterlab/codemirror';
import { magicHighlighting } from '../editor/magics.js';

export const magicsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:magics',
  description: 'Highlights magics, and SQL, SystemVerilog and Vega-Lite cells.',
  autoStart: true,
  requires: [IEditorExtensionRegistry, IEditorLanguageRegistry],
  activate(_app, extensions: IEditorExtensionRegistry, languages: IEditorLanguageRegistry) {
    extensions.addExtension({
      name: 'pccx:magics',
      // Cells are the editors that stand inline.
      factory: ({ inline }) =>
        inline
          ? EditorExtensionRegistry.createImmutableExtension(magicHighlighting(languages))
          : null,
    });
  },
};
