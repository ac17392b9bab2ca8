import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { packageRoot } from '../../src/io/paths.js';
import { ensureRequirements, ISOLATED_PYTHON } from '../../src/io/python.js';
import { findingsOf, INPUT, ranksFolder } from './support.js';

/** Ray probes outside addresses, so it gets a network with nothing but loopback. */
const NAMESPACES = ['--map-root-user', '--net', '--pid', '--fork', '--kill-child', '--mount-proc'];
const CLUSTER_MS = 600_000;

const isAvailable =
  spawnSync('unshare', [...NAMESPACES, 'ip', 'link', 'set', 'lo', 'up']).status === 0;
const reason = isAvailable
  ? ''
  : ' (skipped: "unshare" and "ip" cannot make a network namespace here)';

(isAvailable ? test : test.skip)(
  `a real Ray cluster that loses a worker gives the findings of a local run${reason}`,
  async () => {
    const python = await ensureRequirements(
      path.join(packageRoot, 'kernel/test/cluster/ray.txt'),
      createContext(),
    );
    const cwd = ranksFolder();
    // Ray's sockets lie in here, and a socket's path has at most 107 bytes.
    const rayFolder = mkdtempSync('/tmp/ray');
    const script = path.join(packageRoot, 'kernel/test/cluster/two-nodes.js');
    const cluster = spawnSync(
      'unshare',
      [...NAMESPACES, process.execPath, script, path.dirname(python), INPUT],
      {
        cwd,
        encoding: 'utf8',
        timeout: CLUSTER_MS,
        killSignal: 'SIGKILL',
        env: {
          ...ISOLATED_PYTHON,
          PATH: process.env.PATH,
          HOME: rayFolder,
          PCCX_CACHE_DIR: rayFolder,
          PYTHONUNBUFFERED: '1',
          RAY_TMPDIR: rayFolder,
          RAY_AUTH_MODE: 'disabled',
          RAY_USAGE_STATS_ENABLED: '0',
          // A busy machine starts Ray's processes slowly.
          RAY_raylet_start_wait_time_s: '300',
          RAY_agent_register_timeout_ms: '300000',
          RAY_worker_register_timeout_seconds: '300',
          RAY_DASHBOARD_STARTUP_TIMEOUT_S: '300',
          RAY_DASHBOARD_SUBPROCESS_MODULE_WAIT_READY_TIMEOUT: '300',
        },
      },
    );
    rmSync(rayFolder, { recursive: true, force: true });
    if (cluster.status !== 0)
      throw new Error(`The cluster did not run to its end:\n${cluster.stderr}`);
    expect(JSON.parse(cluster.stdout)).toEqual({
      status: 0,
      stderr: expect.stringContaining('failed and is tried again'),
      jobs: ['FAILED', 'SUCCEEDED', 'SUCCEEDED'],
    });
    expect(await findingsOf(cwd, 'store')).toEqual(await findingsOf(cwd, INPUT));
  },
  2 * CLUSTER_MS,
);
