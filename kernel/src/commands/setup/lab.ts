import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, stat } from 'node:fs/promises';
import { connect } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeAtomically } from '../../io/atomic.js';
import { contentHash } from '../../io/cache.js';
import type { Context } from '../../io/context.js';
import { UserError } from '../../io/errors.js';
import { installExporter } from '../../io/exporter.js';
import { UNDER_KERNEL, writeKernelspec } from '../../io/kernelspec.js';
import { dataFolder, isInside, packageRoot, relativePath } from '../../io/paths.js';
import { ensureEnvironment, ISOLATED_PYTHON } from '../../io/python.js';
import type { Service } from '../command.js';
import { installExtension } from './extension.js';

export interface LabOptions {
  notebook: string | undefined;
  tour: boolean;
  port: number | undefined;
  noBrowser: boolean;
}

export interface LabStatus {
  schemaVersion: 1;
  /** Holds Jupyter's token, except under a kernel, whose output is saved in a notebook. */
  url: string;
  isTokenWithheld: boolean;
}

const TOUR = 'npu/tour.ipynb';
const SERVER_ADDRESS = /http:\/\/127\.0\.0\.1:\d+\/\S*/;
const TOKEN = /[?&]token=[^&\s]*/g;
const LOG_LINES_KEPT = 8;

/** In a checkout the tour opens where it is; elsewhere it is copied, keeping an earlier copy's edits. */
async function prepareTour(cwd: string): Promise<string> {
  const examples = path.join(packageRoot, 'examples');
  if (path.resolve(cwd) === packageRoot) return path.join(examples, TOUR);
  const copy = path.join(cwd, 'pccx-examples');
  await cp(examples, copy, { recursive: true, force: false });
  return path.join(copy, TOUR);
}

/** The folder that Lab serves, and the page that it opens on. */
async function startingPoint(
  options: LabOptions,
  cwd: string,
): Promise<{ root: string; page: string }> {
  const target = options.tour ? await prepareTour(cwd) : path.resolve(cwd, options.notebook ?? '.');
  if ((await stat(target)).isDirectory()) return { root: target, page: '/lab' };
  const root = isInside(cwd, target) ? cwd : path.dirname(target);
  const segments = relativePath(root, target).split('/').map(encodeURIComponent);
  return { root, page: `/lab/tree/${segments.join('/')}` };
}

/** Each installation has a Jupyter data folder of its own, so two of them never swap kernels. */
async function privateJupyterFolder(): Promise<string> {
  const folder = path.join(
    dataFolder(),
    'jupyter',
    contentHash(packageRoot, process.execPath).slice(0, 10),
  );
  await writeKernelspec(folder);
  await installExtension(folder);
  const pageConfig = {
    disabledExtensions: { '@jupyterlab/apputils-extension:announcements': true },
  };
  await writeAtomically(
    path.join(folder, 'labconfig/page_config.json'),
    JSON.stringify(pageConfig),
  );
  return folder;
}

function serverArguments(options: LabOptions, root: string, page: string): string[] {
  return [
    '--ServerApp.ip=127.0.0.1',
    `--ServerApp.root_dir=${root}`,
    `--LabApp.default_url=${page}`,
    '--MappingKernelManager.default_kernel_name=pccx',
    // The environment is pinned and private: Lab has nothing to update or install in it.
    '--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate',
    '--LabApp.extension_manager=readonly',
    '--LabApp.news_url=None',
    ...(options.port === undefined ? [] : [`--ServerApp.port=${options.port}`]),
    ...(options.noBrowser ? ['--no-browser'] : []),
    ...(process.getuid?.() === 0 ? ['--allow-root'] : []),
  ];
}

/** Jupyter logs its address a moment before it listens there. */
async function untilListening(url: string, isRunning: () => boolean): Promise<string> {
  const { hostname, port } = new URL(url);
  while (isRunning()) {
    const socket = connect(Number(port), hostname);
    const isOpen = await once(socket, 'connect').then(
      () => true,
      () => false,
    );
    socket.destroy();
    if (isOpen) return url;
    await sleep(50);
  }
  return url;
}

export async function startLab(options: LabOptions, context: Context): Promise<Service<LabStatus>> {
  const { root, page } = await startingPoint(options, context.cwd);
  const [python] = await Promise.all([
    ensureEnvironment('lab', context),
    // The tour builds a site; fetching Sphinx now saves a wait in the middle of it.
    options.tour ? ensureEnvironment('site', context) : undefined,
  ]);
  const [jupyterFolder] = await Promise.all([privateJupyterFolder(), installExporter(python)]);
  const oursFirst = (variable: string): string =>
    [jupyterFolder, process.env[variable]].filter(Boolean).join(path.delimiter);

  context.progress({ label: 'Starting JupyterLab' });
  const server = spawn(python, ['-m', 'jupyterlab', ...serverArguments(options, root, page)], {
    cwd: root,
    env: {
      ...process.env,
      ...ISOLATED_PYTHON,
      [UNDER_KERNEL]: undefined,
      JUPYTER_PATH: oursFirst('JUPYTER_PATH'),
      JUPYTER_CONFIG_PATH: oursFirst('JUPYTER_CONFIG_PATH'),
    },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const stop = (): void => void server.kill('SIGTERM');
  context.signal.addEventListener('abort', stop, { once: true });

  const isTokenWithheld = process.env[UNDER_KERNEL] !== undefined;
  const log: string[] = [];
  const finished = new Promise<void>((resolve, reject) => {
    server.on('error', reject).on('exit', (status) => {
      context.signal.removeEventListener('abort', stop);
      if (status === 0 || context.signal.aborted) resolve();
      else reject(new UserError(`JupyterLab stopped. The end of its log:\n${log.join('\n')}`));
    });
  });
  const address = new Promise<string>((resolve) => {
    createInterface(server.stderr).on('line', (logged) => {
      const line = isTokenWithheld ? logged.replace(TOKEN, '') : logged;
      if (log.push(line) > LOG_LINES_KEPT) log.shift();
      const match = SERVER_ADDRESS.exec(line);
      if (match) resolve(match[0]);
    });
  });
  const isRunning = (): boolean => server.exitCode === null && server.signalCode === null;
  const listening = address.then((logged) => untilListening(logged, isRunning));
  const url = await Promise.race([listening, finished]);
  context.signal.throwIfAborted();
  if (!url) throw new UserError(`JupyterLab ended before it was ready:\n${log.join('\n')}`);
  return { status: { schemaVersion: 1, url, isTokenWithheld }, finished };
}
