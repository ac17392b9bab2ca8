// What scripts/build-browser.js hands to the extension.
import { PageConfig, URLExt } from '@jupyterlab/coreutils';
import type { ManifestCommand } from '../../schemas/workbench.js';

declare const PCCX_BUILD: { version: string; assetsHash: string; commands: ManifestCommand[] };

/** `commands` is the command table as it stood at build time. */
export const { version, commands } = PCCX_BUILD;

export function assetUrl(name: string): string {
  const path = URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'pccx/static', name);
  return `${path}?v=${PCCX_BUILD.assetsHash}`;
}
