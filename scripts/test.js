// `npm test` runs every test; `npm test -- ARGS` passes ARGS to Jest and leaves out the browser tests.
import path from 'node:path';
import { browserStep, buildStep, installStep, root, runNode, setUp } from './setup/index.js';

const args = process.argv.slice(2);
const withBrowser = args.length === 0;
await setUp([
  installStep(),
  buildStep,
  browserStep,
  ...(withBrowser ? [installStep('ui-tests', 'Installing browser test packages')] : []),
]);

for (const name of Object.keys(process.env)) {
  if (name.startsWith('ANTHROPIC_')) delete process.env[name];
}

// Made now, so that no single test has to wait for a download.
if ((await runNode(['scripts/python-tools.js'], root)) !== 0) process.exit(1);

const jest = [
  '--experimental-vm-modules',
  '--disable-warning=ExperimentalWarning',
  'node_modules/jest/bin/jest.js',
];
const statuses = [await runNode([...jest, ...args], root)];
if (withBrowser) {
  statuses.push(
    await runNode(['node_modules/@playwright/test/cli.js', 'test'], path.join(root, 'ui-tests')),
  );
}
process.exitCode = statuses.some((status) => status !== 0) ? 1 : 0;
