import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { builtModule } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { pccx, scratchFolder } from '../support/index.js';

/** Runs `pccx lab` with no environment made yet, which is where set-up fails. */
async function firstLab(env: NodeJS.ProcessEnv) {
  const cwd = scratchFolder();
  const { status, stderr } = await pccx(['lab', '--no-browser'], {
    cwd,
    env: { PCCX_DATA_DIR: path.join(cwd, 'data'), ...env },
  });
  return {
    status,
    complaints: stderr.split('\n').filter((line) => line && !line.startsWith('Installing')),
  };
}

function fakePython(script: string) {
  const file = path.join(scratchFolder({ python3: `#!/bin/sh\n${script}\n` }), 'python3');
  chmodSync(file, 0o755);
  return file;
}

async function closedPort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test('no Python gives one line that names the fix', async () => {
  expect(await firstLab({ PATH: scratchFolder(), PCCX_PYTHON: '' })).toEqual({
    status: 1,
    complaints: [expect.stringMatching(/Python 3.10 or later was not found. Install it/)],
  });
});

test('a Python that is too old counts as none', async () => {
  const { complaints } = await firstLab({ PCCX_PYTHON: fakePython('echo Python 3.9.18') });
  expect(complaints).toEqual([expect.stringContaining('3.10 or later')]);
});

test('no venv module gives one line that names the fix', async () => {
  const python = fakePython(
    '[ "$1" = --version ] && echo Python 3.11.2 && exit\necho "ensurepip is not available"; exit 1',
  );
  expect((await firstLab({ PCCX_PYTHON: python })).complaints).toEqual([
    expect.stringContaining('apt install python3-venv'),
  ]);
});

test('no network gives one line that names the fix', async () => {
  const env = {
    PIP_INDEX_URL: `http://127.0.0.1:${await closedPort()}/simple`,
    PIP_EXTRA_INDEX_URL: '',
    PIP_FIND_LINKS: '',
    PIP_CONFIG_FILE: '/dev/null',
  };
  expect((await firstLab(env)).complaints).toEqual([
    expect.stringContaining('Cannot reach the Python package index'),
  ]);
});

test('an environment is made once by two at a time, and afresh after being cut off', async () => {
  const folder = scratchFolder({ 'empty.txt': '# no packages\n' });
  const script = `
    import { createContext } from ${JSON.stringify(builtModule('io/context.js'))};
    import { ensureRequirements } from ${JSON.stringify(builtModule('io/python.js'))};
    import { appendFileSync } from 'node:fs';
    const progress = ({ label }) => label.startsWith('Installing') && appendFileSync('log', 'made\\n');
    await ensureRequirements('empty.txt', createContext({ progress }));`;
  const ensure = () =>
    runProgram(process.execPath, ['--input-type=module', '-e', script], {
      cwd: folder,
      env: { PCCX_DATA_DIR: 'data' },
    });
  const log = () => readFileSync(path.join(folder, 'log'), 'utf8');

  expect((await Promise.all([ensure(), ensure()])).map(({ status }) => status)).toEqual([0, 0]);
  expect(log()).toBe('made\n');

  const environment = path.join(
    folder,
    'data/python',
    readdirSync(path.join(folder, 'data/python'))[0]!,
  );
  rmSync(path.join(environment, 'pccx-ready'));
  writeFileSync(path.join(environment, 'half-installed'), '');
  await ensure();
  expect(log()).toBe('made\nmade\n');
  expect(existsSync(path.join(environment, 'half-installed'))).toBe(false);
});
