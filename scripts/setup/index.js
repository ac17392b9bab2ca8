// Brings a checkout up to date. It runs before any package is installed, so it imports none.
import { spawn } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { withSetupLock } from './lock.js';
import { isDone, runQuietly, runStep, SetupError } from './steps.js';

/** @typedef {import('./steps.js').Step} Step */

export const root = fileURLToPath(new URL('../..', import.meta.url));

const NETWORK_FAILURE =
  /ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ECONNRESET|ETIMEDOUT|ENETUNREACH|ENOTCACHED/;

/**
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function installPackages(folder) {
  const flags = [
    // Every native part comes prebuilt, so install scripts could only ask for a compiler.
    '--ignore-scripts',
    '--include=dev',
    // The cause of a failure is read from the log, which `npm start --silent` would switch off.
    '--loglevel=error',
    '--fetch-retries=1',
    '--fetch-retry-mintimeout=1000',
    // An outer `npm install --global` or `npm pack --dry-run` passes its flags down.
    '--global=false',
    '--dry-run=false',
  ];
  const npm = process.env.npm_execpath;
  const { succeeded, output } = npm?.endsWith('npm-cli.js')
    ? await runQuietly(process.execPath, [npm, 'ci', ...flags], folder)
    : await runQuietly('npm', ['ci', ...flags], folder);
  if (succeeded) return;
  throw new SetupError(
    NETWORK_FAILURE.test(output)
      ? 'Cannot reach the npm registry. Connect to the network, or set npm_config_registry to a mirror, and run this again.'
      : `"npm ci" failed in ${folder}:\n${output.trim()}`,
  );
}

/**
 * @param {string} folder Relative to the checkout.
 * @param {string} label
 * @returns {Step}
 */
export function installStep(folder = '.', label = 'Installing Node packages') {
  return {
    label,
    inputs: [path.join(root, folder, 'package-lock.json')],
    stamp: path.join(root, folder, 'node_modules/.pccx-installed'),
    run: () => installPackages(path.join(root, folder)),
  };
}

/**
 * @param {string} script
 * @returns {Promise<void>}
 */
async function runBuild(script) {
  const { succeeded, output } = await runQuietly(process.execPath, [script], root);
  if (!succeeded) throw new SetupError(`The build failed:\n${output.trim()}`);
}

/** @type {Step} */
export const buildStep = {
  label: 'Building pccx',
  inputs: [
    'schemas',
    'kernel/src',
    'kernel/bench',
    'scripts',
    'tsconfig.json',
    'tsconfig.declarations.json',
    'package-lock.json',
  ].map((input) => path.join(root, input)),
  stamp: path.join(root, 'dist/.built'),
  run: () => runBuild('scripts/build.js'),
};

/** @type {Step} */
export const browserStep = {
  label: 'Building the widgets and the JupyterLab extension',
  inputs: [
    'schemas',
    'widgets',
    'lab-extension/src',
    // The extension holds the command table, whose choices come from all over the kernel.
    'kernel/src',
    'scripts',
    'package-lock.json',
  ].map((input) => path.join(root, input)),
  stamp: path.join(root, 'dist/lab-extension/.built'),
  run: () => runBuild('scripts/build-browser.js'),
};

/**
 * Runs the steps that are not done yet. An expected failure prints its message and ends the process.
 * @param {Step[]} steps
 * @returns {Promise<void>}
 */
export async function setUp(steps) {
  try {
    const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
    if (major < 20 || (major === 20 && minor < 19)) {
      throw new SetupError(
        `Node ${process.versions.node} is too old. Install Node 20.19 or later.`,
      );
    }
    if (steps.every(isDone)) return;
    await withSetupLock(path.join(root, '.setup/lock'), async () => {
      for (const step of steps) await runStep(step);
    });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`pccx: ${error.message}`);
    process.exit(1);
  }
}

/**
 * Runs a Node program in the foreground.
 * @param {string[]} args
 * @param {string} cwd
 * @returns {Promise<number>} Its exit status.
 */
export function runNode(args, cwd) {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, args, { cwd, stdio: 'inherit' });
    child.on('error', reject).on('exit', (status) => resolve(status ?? 1));
  });
}

/**
 * Loads a module that exists only once the build has run.
 * @template Module
 * @param {string} relative Its path under dist/.
 * @returns {Promise<Module>}
 */
export function importBuilt(relative) {
  return import(pathToFileURL(path.join(root, 'dist', relative)).href);
}
