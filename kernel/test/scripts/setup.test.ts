import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder } from '../support/index.js';

/** Runs one set-up step that logs its start and its end, and can kill its process in between. */
function setUp(folder: string, { isCutOff = false } = {}) {
  const script = `
    import { appendFileSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { withSetupLock } from ${JSON.stringify(path.join(packageRoot, 'scripts/setup/lock.js'))};
    import { runStep } from ${JSON.stringify(path.join(packageRoot, 'scripts/setup/steps.js'))};
    const run = async () => {
      appendFileSync('log', 'start ');
      if (${isCutOff}) process.kill(process.pid, 'SIGKILL');
      await setTimeout(300);
      appendFileSync('log', 'end ');
    };
    await withSetupLock('.setup/lock', () => runStep({ label: 'Building', inputs: ['src'], stamp: 'out/stamp', run }));`;
  return runProgram(process.execPath, ['--input-type=module', '-e', script], { cwd: folder });
}

const checkout = () => scratchFolder({ 'src/a.ts': 'one' });
const logOf = (folder: string) => readFileSync(path.join(folder, 'log'), 'utf8');

test('three set-ups at once do the work once', async () => {
  const folder = checkout();
  const runs = await Promise.all([setUp(folder), setUp(folder), setUp(folder)]);
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(logOf(folder)).toBe('start end ');
});

test('a set-up that was killed leaves no lock, and its step runs again', async () => {
  const folder = checkout();
  await setUp(folder, { isCutOff: true });
  await setUp(folder);
  expect(logOf(folder)).toBe('start start end ');
});

test('a step runs again only when the content of an input changes', async () => {
  const folder = checkout();
  await setUp(folder);
  writeFileSync(path.join(folder, 'src/a.ts'), 'one');
  expect((await setUp(folder)).stderr).toBe('');
  writeFileSync(path.join(folder, 'src/a.ts'), 'two');
  await setUp(folder);
  expect(logOf(folder)).toBe('start end start end ');
});

test('without a registry, a fresh checkout gets one line that names the fix', () => {
  const folder = scratchFolder();
  spawnSync('cp', ['-r', 'scripts', 'package.json', 'package-lock.json', folder], {
    cwd: packageRoot,
  });
  const env = { ...process.env, npm_config_offline: 'true', npm_config_cache: scratchFolder() };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/start.js', 'doctor'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^Installing Node packages\.\.\.\npccx: Cannot reach the npm registry\.[^\n]*\n$/,
  );
});

test('a global install from git, which npm would break, is refused with the flag that works', async () => {
  const env = { _PACOTE_NO_PREPARE_: 'git+file:///pccx', npm_config_global: 'true' };
  const run = await runProgram(process.execPath, ['scripts/prepare.js'], { cwd: packageRoot, env });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('npm pack URL') });
});
