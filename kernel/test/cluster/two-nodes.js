/**
 * Starts a Ray cluster of two nodes, converts on it, and kills the worker during a shard. Prints
 * what happened as JSON. It is the first process of its namespaces, so Ray ends when it does.
 *
 *   node two-nodes.js RAY_BIN_FOLDER INPUT
 */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { networkInterfaces } from 'node:os';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { builtModule } from '../../../dist/kernel/src/io/paths.js';
import { runProgram } from '../../../dist/kernel/src/io/process.js';
import { shellQuote } from '../../../dist/kernel/src/io/words.js';

const [bin = '', input = ''] = process.argv.slice(2);
const [HEAD, WORKER] = ['127.0.0.2', '127.0.0.3'];
const DASHBOARD = 'http://127.0.0.1:8265';

if (process.pid !== 1 || Object.keys(networkInterfaces()).length > 0)
  throw new Error('Ray is started only in new network and process namespaces.');
execFileSync('ip', ['link', 'set', 'lo', 'up']);

async function until(condition) {
  while (!condition()) await sleep(200);
}

function startNode(role, flags) {
  const child = spawn(
    path.join(bin, 'ray'),
    [
      'start',
      '--block',
      '--num-cpus=1',
      '--object-store-memory=80000000',
      '--disable-usage-stats',
      ...flags,
    ],
    {
      env: { ...process.env, PCCX_TEST_NODE: role },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  return new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => chunk.includes('Ray runtime started') && resolve());
    child.on('exit', () => reject(new Error(`Ray's ${role} did not start.`)));
  });
}

/** Only this namespace's processes are in /proc. */
function killWorker() {
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      if (readFileSync(`/proc/${pid}/environ`).includes('PCCX_TEST_NODE=worker'))
        process.kill(Number(pid), 'SIGKILL');
    } catch {
      continue;
    }
  }
}

await startNode('head', ['--head', `--node-ip-address=${HEAD}`, '--dashboard-host=127.0.0.1']);
await startNode('worker', [
  `--address=${HEAD}:6379`,
  `--node-ip-address=${WORKER}`,
  '--dashboard-agent-listen-port=52366',
]);

// The head's shard waits for the worker's, and the worker's never ends, so the kill falls midway.
const [held, killed] = ['held', 'killed'].map((name) => path.resolve(name));
writeFileSync(
  'on-node.sh',
  `if [ "$PCCX_TEST_NODE" = worker ]; then "$@" & touch ${shellQuote(held)}; sleep 3600; fi
until [ -e ${shellQuote(killed)} ]; do sleep 0.2; done
exec "$@"\n`,
);
const cli = builtModule('cli/pccx.js');
const command = ['sh', path.resolve('on-node.sh'), process.execPath, cli].map(shellQuote).join(' ');
const flags = ['-o', 'store', '--ray', DASHBOARD, '--shards', '2', '--ray-command', command];
let hasEnded = false;
const converting = runProgram(process.execPath, [cli, 'trace', 'convert', input, ...flags]).finally(
  () => (hasEnded = true),
);
await until(() => hasEnded || existsSync(held));
killWorker();
writeFileSync(killed, '');
const { status, stderr } = await converting;
const jobs = await json((await once(get(`${DASHBOARD}/api/jobs/`), 'response'))[0]);
console.log(JSON.stringify({ status, stderr, jobs: jobs.map((job) => job.status).sort() }));
process.exit(0);
