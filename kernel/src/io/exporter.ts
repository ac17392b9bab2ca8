import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { writeAtomically } from './atomic.js';
import { builtModule, packageRoot, packageVersion } from './paths.js';
import { findProgram, runProgram } from './process.js';

const PACKAGE = 'pccx_nbconvert';

/** Prints where this Python takes packages from: its own folder in an environment, else the user's. */
const FIND_SITE_PACKAGES = `
import importlib.util, os, site, sys, sysconfig
if importlib.util.find_spec("nbconvert"):
    is_environment = sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta"))
    print(sysconfig.get_path("purelib") if is_environment else site.getusersitepackages())
`;

/** The Python under `prefix` or, without one, the Python of the `jupyter` on PATH. */
export function jupyterPython(prefix: string | undefined): string | undefined {
  if (prefix !== undefined)
    return ['bin/python', 'Scripts/python.exe', 'python.exe']
      .map((name) => path.join(prefix, name))
      .find(existsSync);
  const jupyter = findProgram('jupyter');
  const named = jupyter && /^#!(\/\S*python[\d.]*)\s/.exec(readFileSync(jupyter, 'latin1'))?.[1];
  return (
    named ||
    (jupyter &&
      ['python3', 'python'].map((name) => path.join(path.dirname(jupyter), name)).find(existsSync))
  );
}

/**
 * Adds `--to pccx` to the nbconvert of `python`. The files are those of an installed wheel, so this needs
 * neither pip nor a network, and `pip uninstall pccx-nbconvert` removes them.
 * @returns The package's folder; undefined when that Python has no nbconvert.
 */
export async function installExporter(python: string): Promise<string | undefined> {
  const sitePackages = (await runProgram(python, ['-c', FIND_SITE_PACKAGES])).stdout.trim();
  if (sitePackages === '') return undefined;
  const info = `${PACKAGE}-1.dist-info`;
  const files = new Map([
    [
      `${PACKAGE}/__init__.py`,
      readFileSync(path.join(packageRoot, 'lab-extension/python', PACKAGE, '__init__.py'), 'utf8'),
    ],
    [`${PACKAGE}/command.json`, JSON.stringify([process.execPath, builtModule('cli/pccx.js')])],
    [
      `${info}/METADATA`,
      `Metadata-Version: 2.1\nName: pccx-nbconvert\nVersion: 1\nSummary: The exporter of pccx ${packageVersion()}\n`,
    ],
    [`${info}/entry_points.txt`, `[nbconvert.exporters]\npccx = ${PACKAGE}:PccxExporter\n`],
  ]);
  files.set(
    `${info}/RECORD`,
    [...files.keys(), `${info}/RECORD`].map((name) => `${name},,\n`).join(''),
  );
  for (const [name, content] of files)
    await writeAtomically(path.join(sitePackages, name), content);
  return path.join(sitePackages, PACKAGE);
}
