// Makes the Python environments that tests and checks use. With --lint it then runs ruff and mypy.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { importBuilt, root } from './setup/index.js';

/** @type {typeof import('../kernel/src/io/python.js')} */
const { ensureEnvironment, ensureRequirements } = await importBuilt('kernel/src/io/python.js');
/** @type {typeof import('../kernel/src/io/context.js')} */
const { createContext } = await importBuilt('kernel/src/io/context.js');
/** @type {typeof import('../kernel/src/io/errors.js')} */
const { UserError } = await importBuilt('kernel/src/io/errors.js');

const announced = new Set();
const context = createContext({
  progress({ label }) {
    if (!announced.has(label)) console.error(`${label}...`);
    announced.add(label);
  },
});

/**
 * @param {string} folder
 * @returns {string[]}
 */
function pythonFiles(folder) {
  const names = readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.py')).map((name) => path.join(folder, name));
}

try {
  const [tools, site, lab] = await Promise.all([
    ensureRequirements(path.join(root, 'kernel/test/support/tools.txt'), context),
    ensureEnvironment('site', context),
    ensureEnvironment('lab', context),
  ]);
  if (process.argv.includes('--lint')) {
    const checks = [
      ['ruff', 'check', '.'],
      ['ruff', 'format', '--check', '.'],
      [
        'mypy',
        '--strict',
        '--python-executable',
        site,
        ...pythonFiles('kernel/assets/site'),
        'kernel/assets/python/run_sphinx.py',
      ],
      [
        'mypy',
        '--strict',
        '--allow-untyped-calls',
        '--python-executable',
        lab,
        ...pythonFiles('lab-extension/python'),
        'kernel/assets/python/run_notebook.py',
      ],
      [
        'mypy',
        '--ignore-missing-imports',
        ...['kernel/test', 'ui-tests/support'].flatMap(pythonFiles),
      ],
    ];
    for (const check of checks) {
      if (spawnSync(tools, ['-m', ...check], { cwd: root, stdio: 'inherit' }).status !== 0)
        process.exitCode = 1;
    }
  }
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`pccx: ${error.message}`);
  process.exitCode = 1;
}
