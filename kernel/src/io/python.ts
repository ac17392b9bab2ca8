import { existsSync, readFileSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { contentHash } from './cache.js';
import type { Context } from './context.js';
import { UserError } from './errors.js';
import { withLock } from './lock.js';
import { assetPath, dataFolder } from './paths.js';
import { findProgram, type ProgramResult, runProgram } from './process.js';

/** A private environment, named after its pinned requirements in `kernel/assets/python/`. */
export type EnvironmentName = 'site' | 'lab';

export interface SystemPython {
  executable: string;
  version: string;
}

const MINIMUM_MINOR = 10;
const CANDIDATES = [
  'python3',
  'python',
  ...[14, 13, 12, 11, 10].map((minor) => `python3.${minor}`),
];
const READY_FILE = 'pccx-ready';
const NETWORK_FAILURE =
  /NewConnectionError|ConnectTimeout|ReadTimeout|ProxyError|SSLError|name resolution|from versions: none/;

/** A user's own Python settings must not leak packages into the private environments. */
export const ISOLATED_PYTHON: NodeJS.ProcessEnv = {
  PYTHONPATH: undefined,
  PYTHONHOME: undefined,
  // Packages are installed uncompiled; without bytecode every start would compile them again.
  PYTHONDONTWRITEBYTECODE: undefined,
  PYTHONUTF8: '1',
  PIP_USER: '0',
};

/** The first Python 3.10 or later: `PCCX_PYTHON`, or else one on PATH. */
export async function findPython(): Promise<SystemPython | undefined> {
  const chosen = process.env.PCCX_PYTHON;
  for (const executable of chosen ? [chosen] : CANDIDATES.map(findProgram)) {
    if (!executable) continue;
    const result = await runProgram(executable, ['--version']).catch(() => undefined);
    const match = /Python (3\.(\d+)\S*)/.exec(result?.stdout ?? '');
    if (match?.[1] && Number(match[2]) >= MINIMUM_MINOR) return { executable, version: match[1] };
  }
  return undefined;
}

function environmentFolder(requirements: string): string {
  const name = `${path.basename(requirements, '.txt')}-${contentHash(readFileSync(requirements)).slice(0, 10)}`;
  return path.join(dataFolder(), 'python', name);
}

function interpreterIn(folder: string): string {
  return path.join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
}

/** The interpreter is a link, which dangles once the system's Python is upgraded away. */
function isReady(folder: string): boolean {
  return existsSync(path.join(folder, READY_FILE)) && existsSync(interpreterIn(folder));
}

function lastLine(result: ProgramResult): string {
  return (result.stderr.trim() || result.stdout.trim()).split('\n').at(-1) ?? '';
}

async function createEnvironment(folder: string, context: Context): Promise<void> {
  const python = await findPython();
  if (!python) {
    throw new UserError(
      'Python 3.10 or later was not found. Install it (apt install python3 python3-venv), or set PCCX_PYTHON to it.',
    );
  }
  await rm(folder, { recursive: true, force: true });
  const options = { env: ISOLATED_PYTHON, signal: context.signal };
  const created = await runProgram(python.executable, ['-m', 'venv', folder], options);
  if (created.status === 0) return;
  throw new UserError(
    /ensurepip|No module named/.test(created.stdout + created.stderr)
      ? `Python ${python.version} has no working venv module. Install it (apt install python3-venv) and run this again.`
      : `Cannot create ${folder}: ${lastLine(created)}. Set PCCX_DATA_DIR to a folder that you can write.`,
  );
}

async function installRequirements(
  folder: string,
  requirements: string,
  label: string,
  context: Context,
): Promise<void> {
  const total = readFileSync(requirements, 'utf8').match(/^\w/gm)?.length ?? 0;
  let done = 0;
  const installed = await runProgram(
    interpreterIn(folder),
    // Python compiles the few modules that are used on first import; compiling all doubles set-up.
    [
      '-m',
      'pip',
      'install',
      '--no-deps',
      '--no-compile',
      '--no-input',
      '--retries',
      '2',
      '-r',
      requirements,
    ],
    {
      env: { ...ISOLATED_PYTHON, PIP_DISABLE_PIP_VERSION_CHECK: '1' },
      signal: context.signal,
      onLine: (line) => {
        if (/^(Collecting|Ignoring) /.test(line))
          context.progress({ label, done: ++done, total: total + 1 });
      },
    },
  );
  if (installed.status === 0) return;
  throw new UserError(
    NETWORK_FAILURE.test(installed.stderr)
      ? 'Cannot reach the Python package index. Connect to the network, or set PIP_INDEX_URL to a mirror, and run this again.'
      : `pip could not install ${path.basename(requirements)}: ${lastLine(installed)}. Set PCCX_PYTHON to another Python and run this again.`,
  );
}

/**
 * The interpreter of the private environment for a file of pinned requirements, made on first use.
 * It counts as made only once it is whole, so a set-up that was cut off starts afresh.
 */
export async function ensureRequirements(requirements: string, context: Context): Promise<string> {
  const folder = environmentFolder(requirements);
  if (!isReady(folder)) {
    await withLock(folder, context, async () => {
      if (isReady(folder)) return;
      const label = `Installing Python packages (${path.basename(requirements, '.txt')}, first use only)`;
      context.progress({ label });
      await createEnvironment(folder, context);
      await installRequirements(folder, requirements, label, context);
      await writeFile(path.join(folder, READY_FILE), '');
    });
  }
  return interpreterIn(folder);
}

function requirementsOf(name: EnvironmentName): string {
  return assetPath(`python/${name}.txt`);
}

export function ensureEnvironment(name: EnvironmentName, context: Context): Promise<string> {
  return ensureRequirements(requirementsOf(name), context);
}

/** The folder of an environment that has already been made. */
export function existingEnvironment(name: EnvironmentName): string | undefined {
  const folder = environmentFolder(requirementsOf(name));
  return isReady(folder) ? folder : undefined;
}
