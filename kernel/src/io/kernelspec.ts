import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { writeAtomically } from './atomic.js';
import { assetPath, builtModule } from './paths.js';

/** Set in the kernel's environment, and so in that of programs which its cells start. */
export const UNDER_KERNEL = 'PCCX_UNDER_KERNEL';

/** Where Jupyter looks for a user's own kernels and extensions. */
export function userJupyterFolder(): string {
  const { JUPYTER_DATA_DIR, XDG_DATA_HOME, APPDATA } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === 'darwin') return path.join(homedir(), 'Library/Jupyter');
  if (process.platform === 'win32' && APPDATA) return path.join(APPDATA, 'jupyter');
  return path.join(XDG_DATA_HOME || path.join(homedir(), '.local/share'), 'jupyter');
}

export function kernelspecFile(jupyterDataFolder: string): string {
  return path.join(jupyterDataFolder, 'kernels/pccx/kernel.json');
}

/** Paths are absolute because editors such as VS Code start kernels without the shell's PATH. */
export async function writeKernelspec(jupyterDataFolder: string): Promise<string> {
  const spec = {
    argv: [process.execPath, builtModule('jupyter/main.js'), '{connection_file}'],
    display_name: 'pccx (TypeScript)',
    language: 'typescript',
    interrupt_mode: 'message',
  };
  const file = kernelspecFile(jupyterDataFolder);
  await writeAtomically(file, `${JSON.stringify(spec, null, 2)}\n`);
  const folder = path.dirname(file);
  await writeAtomically(path.join(folder, 'logo-svg.svg'), await readFile(assetPath('logo.svg')));
  return folder;
}
