// Builds dist/vendor/ and dist/grammar/: the parts of other packages that ship inside pccx.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { emit } from './emit.js';
import { notices } from './notices.js';
import { root } from './setup/index.js';

/**
 * Each of these is many megabytes to install for the little that runs, or hundreds of modules to
 * load in every process. A bundle holds only the exports that are named here.
 */
const BUNDLES = { zod: '{ z }', vega: '*', 'vega-lite': '{ compile }' };

const ELK = 'elkjs/lib/elk.bundled.js';
/** By path in dist/. The grammar's package is 223 MB; users need one file of it. */
const COPIES = {
  'vendor/elk.cjs': `node_modules/${ELK}`,
  'grammar/tree-sitter-systemverilog.wasm':
    'node_modules/tree-sitter-systemverilog/tree-sitter-systemverilog.wasm',
};

const VENDOR_FILES = new Map([
  ...Object.keys(BUNDLES).map((name) => /** @type {const} */ ([name, `${name}.js`])),
  [ELK, 'elk.cjs'],
]);
/** `from "x"`, `import("x")` and `createRequire(...)("x")`, as esbuild prints them. */
const SPECIFIER = /(?<=\bfrom ?"|\bimport\("|\)\(")[^"]+(?=")/g;

/**
 * Points a module's imports of these packages at dist/vendor/.
 * @param {string} code
 * @param {string} file Its path in dist/.
 * @returns {string}
 */
export function withVendorImports(code, file) {
  const folder = path.relative(path.dirname(file), 'vendor').split(path.sep).join('/') || '.';
  return code.replace(SPECIFIER, (name) =>
    VENDOR_FILES.has(name) ? `${folder}/${VENDOR_FILES.get(name)}` : name,
  );
}

/**
 * @param {[name: string, exported: string]} bundle
 * @returns {Promise<string[]>} The files that went into it.
 */
async function buildBundle([name, exported]) {
  const file = `vendor/${name}.js`;
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    stdin: { contents: `export ${exported} from '${name}';`, resolveDir: root },
    bundle: true,
    // Vega's build for browsers brings no HTTP client and no canvas, neither of which pccx uses.
    platform: 'browser',
    format: 'esm',
    target: 'node20.19',
    external: Object.keys(BUNDLES).filter((other) => other !== name),
    minifyWhitespace: true,
    logLevel: 'error',
    write: false,
    metafile: true,
  });
  emit(file, withVendorImports(outputFiles[0]?.text ?? '', file));
  return Object.keys(metafile.inputs);
}

async function buildVendor() {
  const bundled = await Promise.all(Object.entries(BUNDLES).map(buildBundle));
  for (const [file, source] of Object.entries(COPIES))
    emit(file, readFileSync(path.join(root, source)));
  emit('vendor/third-party-licenses.txt', notices([...bundled.flat(), ...Object.values(COPIES)]));
}

/** @type {import('./setup/steps.js').Step} */
export const vendorStep = {
  label: 'Bundling libraries',
  inputs: ['scripts/vendor.js', 'scripts/notices.js', 'package-lock.json'].map((input) =>
    path.join(root, input),
  ),
  stamp: path.join(root, 'dist/vendor/.built'),
  run: buildVendor,
};
