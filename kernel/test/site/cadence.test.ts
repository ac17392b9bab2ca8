import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { PreviewServer } from '../../src/site/cadence/server.js';
import { writeScaffold } from '../../src/site/scaffold.js';
import { pccx, scratchFolder, testWithTool } from '../support/index.js';

function repository(hook?: string) {
  const root = scratchFolder({
    'my chip/pccx.toml': 'sources = ["a.sv"]\n[docs]\nlanguages = ["en"]\ncadence = "commit"\n',
    'my chip/a.sv': 'module a; endmodule\n',
  });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: root,
      stdio: 'pipe',
    });
  git('init');
  git('config', 'core.hooksPath', '.git/hooks');
  const hookFile = path.join(root, '.git/hooks/post-commit');
  if (hook) writeFileSync(hookFile, hook);
  if (hook) chmodSync(hookFile, 0o755);
  return {
    root,
    cwd: path.join(root, 'my chip'),
    hookFile,
    commit: () => git('commit', '--allow-empty', '-m', 'test'),
  };
}

for (const [kind, hook] of [
  ['a shell hook that exits', '#!/bin/sh\ntouch ran\nexit 0\n'],
  ['a hook in another language', `#!${process.execPath}\nrequire('fs').writeFileSync('ran', '')\n`],
] as const) {
  testWithTool('git')(
    `a commit builds the site and still runs ${kind}, which comes back byte for byte`,
    async () => {
      const { root, cwd, hookFile, commit } = repository(hook);
      await pccx(['docs', 'hook'], { cwd });
      const once = readFileSync(hookFile, 'utf8');
      await pccx(['docs', 'hook'], { cwd });
      expect(readFileSync(hookFile, 'utf8')).toBe(once);

      commit();
      expect(existsSync(path.join(root, 'ran'))).toBe(true);
      expect(existsSync(path.join(cwd, '_build/docs/html/en/modules/a.html'))).toBe(true);

      await pccx(['docs', 'hook', '--remove'], { cwd });
      expect(readFileSync(hookFile, 'utf8')).toBe(hook);
    },
  );
}

testWithTool('git')(
  'docs auto installs the hook for "commit", and takes it out for "demand"',
  async () => {
    const { cwd, hookFile } = repository();
    await pccx(['docs', 'auto'], { cwd });
    expect(existsSync(hookFile)).toBe(true);
    writeFileSync(
      path.join(cwd, 'pccx.toml'),
      'sources = ["a.sv"]\n[docs]\nlanguages = ["en"]\ncadence = "demand"\n',
    );
    expect((await pccx(['docs', 'auto'], { cwd })).status).toBe(0);
    expect(existsSync(hookFile)).toBe(false);
  },
);

testWithTool('git')(
  'the workflow goes to the top of the repository, and an existing Makefile is kept',
  async () => {
    const { root, cwd } = repository();
    await writeScaffold(cwd, { pages: false, makefile: true });
    expect(
      (await writeScaffold(cwd, { pages: true, makefile: true })).map(({ action }) => action),
    ).toEqual(['kept', 'written']);
    expect(readFileSync(path.join(root, '.github/workflows/pccx-docs.yml'), 'utf8')).toContain(
      'working-directory: "my chip"',
    );
  },
);

test('the preview serves only the site, and only under a loopback name', async () => {
  const folder = scratchFolder({ 'html/index.html': 'page', 'secret.txt': 'secret' });
  const server = new PreviewServer(path.join(folder, 'html'));
  const { port } = new URL(await server.listen(0));
  const status = (route: string, host = '127.0.0.1') =>
    new Promise((resolve) =>
      get({ host: '127.0.0.1', port, path: route, headers: { host } }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
  try {
    expect([
      await status('/'),
      await status('/..%2fsecret.txt'),
      await status('/', 'elsewhere.example'),
    ]).toEqual([200, 404, 403]);
  } finally {
    server.close();
  }
});
