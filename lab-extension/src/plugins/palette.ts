import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { DOMUtils, ICommandPalette } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { FileDialog, IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import type { Options } from '../../../schemas/figures.js';
import { commands } from '../build.js';
import { CommandPanel } from '../panels/command.js';
import type { Browse } from '../panels/form.js';
import { ICommandRunner } from '../runner/tokens.js';

export const CATEGORY = 'pccx';

/** What the JupyterLab command of a row takes. */
export type FormArguments = {
  options?: Options;
  /** From the server's root; by default the current place. */
  folder?: string;
  /** Run it without waiting for the form to be sent. */
  run?: boolean;
};

/** `docs check` is `pccx:run-docs-check`. */
export function commandId(name: string): string {
  return `pccx:run-${name.replaceAll(' ', '-')}`;
}

function browseFrom(folder: string, { model: { manager } }: IDefaultFileBrowser): Browse {
  return async (title) => {
    const { value } = await FileDialog.getOpenFiles({ manager, title, defaultPath: folder });
    return (value ?? []).map(({ path }) => PathExt.relative(`/${folder}`, `/${path}`) || '.');
  };
}

export const palettePlugin: JupyterFrontEndPlugin<void> = {
  id: 'pccx:palette',
  description: 'Puts every pccx command in the palette, with a form.',
  autoStart: true,
  requires: [ICommandRunner],
  optional: [ICommandPalette, IDefaultFileBrowser],
  activate(
    app,
    runner: ICommandRunner,
    palette: ICommandPalette | null,
    browser: IDefaultFileBrowser | null,
  ) {
    for (const command of commands) {
      app.commands.addCommand(commandId(command.name), {
        label: `pccx ${command.name}`,
        caption: command.summary,
        async execute(args) {
          const { options: given = {}, folder, run } = args as FormArguments;
          const place = folder === undefined ? runner.currentPlace() : { folder };
          const panel = new CommandPanel({
            command,
            given,
            isFilledIn: run === true,
            place,
            runner,
            services: app.serviceManager,
            browse: browser ? browseFrom(place.folder, browser) : undefined,
          });
          panel.id = DOMUtils.createDomID();
          app.shell.add(panel, 'main');
          if (run) await panel.run();
        },
      });
      palette?.addItem({ command: commandId(command.name), category: CATEGORY });
    }
  },
};
