import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { startLab } from '../../src/commands/setup/lab.js';
import { createContext } from '../../src/io/context.js';
import { pccx, scratchFolder } from '../support/index.js';

test('install --prefix writes a kernelspec whose paths are absolute and exist', async () => {
  const cwd = scratchFolder();
  expect((await pccx(['install', '--prefix', 'my env'], { cwd })).status).toBe(0);
  const { argv } = JSON.parse(
    readFileSync(path.join(cwd, 'my env/share/jupyter/kernels/pccx/kernel.json'), 'utf8'),
  );
  expect(
    argv.slice(0, 2).filter((file: string) => path.isAbsolute(file) && existsSync(file)),
  ).toHaveLength(2);
});

test('doctor says what a missing tool would add, and still succeeds', async () => {
  const { status, stdout } = await pccx(['doctor', '--json'], {
    env: { PATH: scratchFolder(), PCCX_PYTHON: '' },
  });
  expect(status).toBe(0);
  expect(JSON.parse(stdout).checks).toEqual(
    expect.arrayContaining([
      {
        name: 'xelatex',
        status: 'missing',
        detail: expect.stringMatching(/^Would add .*apt install/),
      },
      { name: 'ZeroMQ (kernel)', status: 'present', detail: '' },
    ]),
  );
});

test('lab serves the tour on loopback with the pccx kernel, and only to the holder of the token', async () => {
  const cwd = scratchFolder();
  const stop = new AbortController();
  const { status, finished } = await startLab(
    { tour: true, noBrowser: true, notebook: undefined, port: undefined },
    createContext({ cwd, signal: stop.signal }),
  );
  try {
    const url = new URL(status.url);
    const withToken = (route: string) =>
      fetch(`${url.origin}${route}?token=${url.searchParams.get('token')}`);
    expect(url.hostname).toBe('127.0.0.1');
    expect(url.pathname).toBe('/lab/tree/pccx-examples/npu/tour.ipynb');
    expect((await fetch(`${url.origin}/api/kernelspecs`)).status).toBe(403);
    expect(await (await withToken('/api/kernelspecs')).json()).toMatchObject({
      default: 'pccx',
      kernelspecs: { pccx: {} },
    });
    expect((await withToken('/api/contents/pccx-examples/npu/tour.ipynb')).status).toBe(200);
  } finally {
    stop.abort();
    await finished;
  }
});
