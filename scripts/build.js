// Builds dist/. With --quick it leaves out the type declarations, which take most of the time.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { transform } from 'esbuild';
import { emit } from './emit.js';
import { root } from './setup/index.js';
import { runStep } from './setup/steps.js';
import { vendorStep, withVendorImports } from './vendor.js';

const require = createRequire(import.meta.url);
const SOURCE_FOLDERS = ['schemas', 'kernel/src', 'kernel/bench'];

/**
 * @param {string} folder
 * @returns {string[]}
 */
function filesIn(folder) {
  if (!existsSync(path.join(root, folder))) return [];
  return readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' });
}

/** @param {string} folder */
async function compile(folder) {
  const sources = filesIn(folder).filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'));
  await Promise.all(
    sources.map(async (file) => {
      const sourcefile = path.join(folder, file);
      try {
        const { code } = await transform(readFileSync(path.join(root, sourcefile), 'utf8'), {
          loader: 'ts',
          target: 'node20.19',
          sourcefile,
          tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
        });
        emit(sourcefile.replace(/\.ts$/, '.js'), withVendorImports(code, sourcefile));
      } catch (error) {
        console.error(String(error));
        process.exitCode = 1;
      }
    }),
  );
  for (const built of filesIn(path.join('dist', folder))) {
    const source = built.replace(/\.(js|d\.ts)$/, '.ts');
    if (source !== built && !existsSync(path.join(root, folder, source))) {
      rmSync(path.join(root, 'dist', folder, built), { force: true });
    }
  }
}

/** Programs that import pccx need these, and so does the typed `pccx` global in cells. */
function emitDeclarations() {
  const tsc = require.resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.declarations.json'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exitCode = 1;
}

await Promise.all([runStep(vendorStep), ...SOURCE_FOLDERS.map(compile)]);
if (!process.argv.includes('--quick')) emitDeclarations();
