import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { createContext } from '../../dist/kernel/src/io/context.js';
import { ensureEnvironment } from '../../dist/kernel/src/io/python.js';
import { chromium, NO_BROWSER } from './browser.js';
import { pccx } from './files.js';

/** Starts a real JupyterLab with the kernel that `pccx install` writes. */
export default async function globalSetup() {
  if (!chromium && process.env.CI === 'true') throw new Error(NO_BROWSER);
  if (!chromium) return console.log(`Skipping the browser tests: ${NO_BROWSER}.`);

  for (const name of Object.keys(process.env)) {
    if (name.startsWith('ANTHROPIC_')) delete process.env[name];
  }
  const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-ui-'));
  const root = path.join(scratch, 'lab');
  mkdirSync(root);
  Object.assign(process.env, {
    PCCX_TEST_SCRATCH: scratch,
    PCCX_CACHE_DIR: path.join(scratch, 'cache'),
    PCCX_STATE_DIR: path.join(scratch, 'state'),
    JUPYTERLAB_GALATA_ROOT_DIR: root,
    JUPYTER_DATA_DIR: path.join(scratch, 'share/jupyter'),
    JUPYTER_CONFIG_DIR: path.join(scratch, 'config'),
  });
  pccx(['install', '--prefix', scratch], scratch);

  const config = fileURLToPath(new URL('jupyter_server_config.py', import.meta.url));
  const server = spawn(
    await ensureEnvironment('lab', createContext()),
    ['-m', 'jupyterlab', '--config', config],
    {
      env: { ...process.env, TMPDIR: scratch },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  const exited = once(server, 'exit');
  process.env.PCCX_TEST_LAB_URL = await new Promise<string>((resolve, reject) => {
    const log: string[] = [];
    createInterface(server.stderr).on('line', (line) => {
      log.push(line);
      const match = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (match) resolve(match[0]);
    });
    void exited.then(() => reject(new Error(`JupyterLab did not start:\n${log.join('\n')}`)));
  });

  return async () => {
    server.kill();
    await exited;
    rmSync(scratch, { recursive: true, force: true });
  };
}
