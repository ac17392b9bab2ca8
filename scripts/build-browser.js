// Builds dist/widgets/ and dist/lab-extension/. It reads the command table, so build.js runs first.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { build } from 'esbuild';
import { emit } from './emit.js';
import { notices } from './notices.js';
import { importBuilt, root } from './setup/index.js';

const DUCKDB = 'node_modules/@duckdb/duckdb-wasm';
/** JupyterLab shares its own copies of these with extensions. */
const SHARED = ['@jupyterlab/*', '@lumino/*', '@codemirror/*'];

/** Every file that went into dist/widgets/ or dist/lab-extension/, by path from the checkout. */
const bundledFiles = new Set([DUCKDB]);

/**
 * @param {string} entry
 * @param {import('esbuild').BuildOptions} options
 * @returns {Promise<{ code: string, imports: string[] }>}
 */
async function bundle(entry, options = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    loader: { '.css': 'text' },
    tsconfigRaw: {},
    legalComments: 'none',
    logLevel: 'error',
    ...options,
    write: false,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) bundledFiles.add(input);
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  return {
    code: outputFiles[0]?.text ?? '',
    imports: [...new Set(imports.map((each) => each.path))],
  };
}

/**
 * @param {(string | Buffer)[]} contents
 * @returns {string}
 */
function hashOf(...contents) {
  return contents
    .reduce((hash, each) => hash.update(each), createHash('sha256'))
    .digest('hex')
    .slice(0, 16);
}

/** @returns {Promise<string>} A hash of the files that load lazily. */
async function buildWidgets() {
  const worker = readFileSync(path.join(root, DUCKDB, 'dist/duckdb-browser-eh.worker.js'), 'utf8');
  const [page, charts, sql, engine] = await Promise.all([
    bundle('widgets/src/page.ts'),
    bundle('widgets/src/lazy/charts.ts'),
    bundle('widgets/src/lazy/sql.ts'),
    // Not named .gz, which some servers would take as a cue to unpack it on the way.
    promisify(gzip)(readFileSync(path.join(root, DUCKDB, 'dist/duckdb-eh.wasm')), { level: 3 }),
  ]);
  emit('widgets/pccx-widgets.js', page.code);
  emit('widgets/pccx-charts.js', charts.code);
  emit('widgets/pccx-sql.js', sql.code);
  emit('widgets/pccx-sql-worker.js', worker.replace(/^\/\/# sourceMappingURL=.*$/m, ''));
  emit('widgets/pccx-sql-engine.bin', engine);
  return hashOf(charts.code, sql.code, worker, engine);
}

/** @param {string} assetsHash */
async function buildExtension(assetsHash) {
  /** @type {typeof import('../kernel/src/commands/manifest.js')} */
  const { commandManifest } = await importBuilt('kernel/src/commands/manifest.js');
  const { version, description, license } = JSON.parse(
    readFileSync(path.join(root, 'package.json'), 'utf8'),
  );
  const extension = await bundle('lab-extension/src/index.ts', {
    format: 'cjs',
    external: SHARED,
    define: { PCCX_BUILD: JSON.stringify({ version, assetsHash, commands: commandManifest() }) },
  });
  const container = await bundle('lab-extension/src/container.ts', {
    define: { PCCX_IMPORTS: JSON.stringify(extension.imports) },
  });
  const code = `(PCCX_EXTENSION => {\n${container.code}})((module, require) => {\n${extension.code}});\n`;
  // Browsers keep an extension's files for good, so the name changes with the content.
  const entry = `remoteEntry.${hashOf(code)}.js`;
  emit(`lab-extension/static/${entry}`, code);
  const jupyterlab = {
    extension: true,
    _build: { load: `static/${entry}`, extension: './extension' },
  };
  emit(
    'lab-extension/package.json',
    JSON.stringify({ name: 'pccx', version, description, license, jupyterlab }, null, 2),
  );
  const folder = path.join(root, 'dist/lab-extension/static');
  for (const name of readdirSync(folder)) if (name !== entry) rmSync(path.join(folder, name));
}

await buildExtension(await buildWidgets());
emit('widgets/third-party-licenses.txt', notices(bundledFiles));
