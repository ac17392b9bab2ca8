// Builds dist/. With --quick it leaves out the type declarations, which take most of the time.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { emit } from './emit.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const require = createRequire(import.meta.url);
const BUNDLED_ZOD = 'vendor/zod.js';
const SOURCE_FOLDERS = ['schemas', 'kernel/src', 'kernel/bench'];

/**
 * @param {string} folder
 * @returns {string[]}
 */
function filesIn(folder) {
  if (!existsSync(path.join(root, folder))) return [];
  return readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' });
}

/** zod is a hundred modules, which Node takes a tenth of a second to load in every process and worker. */
async function bundleZod() {
  const { outputFiles } = await build({
    stdin: { contents: "export { z } from 'zod';", resolveDir: root },
    bundle: true,
    format: 'esm',
    target: 'node20.19',
    minifyWhitespace: true,
    write: false,
  });
  emit(BUNDLED_ZOD, outputFiles[0]?.text ?? '');
  emit('vendor/zod.LICENSE', readFileSync(path.join(root, 'node_modules/zod/LICENSE')));
}

/**
 * @param {string} code
 * @param {string} sourcefile
 * @returns {string}
 */
function withBundledZod(code, sourcefile) {
  const relative = path.relative(path.dirname(sourcefile), BUNDLED_ZOD).split(path.sep).join('/');
  return code.replace('import { z } from "zod";', `import { z } from "${relative}";`);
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
        emit(sourcefile.replace(/\.ts$/, '.js'), withBundledZod(code, sourcefile));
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

/** The grammar's package is 223 MB; users need one file of it. */
function copyGrammar() {
  const grammar = path.join(root, 'node_modules/tree-sitter-systemverilog');
  for (const file of ['tree-sitter-systemverilog.wasm', 'LICENSE']) {
    emit(path.join('grammar', file), readFileSync(path.join(grammar, file)));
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

await Promise.all([bundleZod(), ...SOURCE_FOLDERS.map(compile)]);
copyGrammar();
if (!process.argv.includes('--quick')) emitDeclarations();
