import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../io/atomic.js';
import { UserError } from '../../io/errors.js';
import { packageRoot } from '../../io/paths.js';

const EXTENSION = path.join(packageRoot, 'dist/lab-extension');
const WIDGETS = path.join(packageRoot, 'dist/widgets');

async function copyIfChanged(source: string, target: string): Promise<void> {
  const [content, present] = await Promise.all([
    readFile(source),
    readFile(target).catch(() => undefined),
  ]);
  if (!present?.equals(content)) await writeAtomically(target, content);
}

/** Puts the prebuilt JupyterLab extension where a Jupyter with this data folder finds it. */
export async function installExtension(jupyterDataFolder: string): Promise<string> {
  if (!existsSync(path.join(EXTENSION, 'package.json')))
    throw new UserError(
      `${EXTENSION}: the JupyterLab extension is not built. Run "npm run build".`,
    );
  const target = path.join(jupyterDataFolder, 'labextensions/pccx');
  const files = path.join(target, 'static');
  const installed = new Set<string>();
  for (const folder of [path.join(EXTENSION, 'static'), WIDGETS]) {
    for (const name of (await readdir(folder)).filter((each) => !each.startsWith('.'))) {
      await copyIfChanged(path.join(folder, name), path.join(files, name));
      installed.add(name);
    }
  }
  // It names the entry script, so a running JupyterLab goes from one whole version to the next.
  await copyIfChanged(path.join(EXTENSION, 'package.json'), path.join(target, 'package.json'));
  for (const name of await readdir(files)) {
    if (name.startsWith('remoteEntry.') && !installed.has(name))
      await rm(path.join(files, name), { force: true });
  }
  return target;
}
