import type { ManifestCommand } from '../../../schemas/workbench.js';
import type { Command } from './command.js';
import { optionLabel } from './options.js';
import { commands } from './table.js';

/** The table without its code, for the JupyterLab extension's palette and forms. */
export function commandManifest(): ManifestCommand[] {
  return commands.map(({ name, summary, kind, options }: Command) => ({
    name,
    summary,
    kind,
    options: Object.entries(options).map(([key, spec]) => {
      const { type, help, required, positional, many, remember, complete } = spec;
      const label = optionLabel(key, spec);
      const choices = spec.choices && [...spec.choices];
      return {
        key,
        label,
        type,
        help,
        required,
        positional,
        many,
        remember,
        complete,
        choices,
        default: spec.default,
      };
    }),
  }));
}
