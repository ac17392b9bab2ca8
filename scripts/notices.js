// Gathers the licences of the packages that a build copies or bundles, from what it really read.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './setup/index.js';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[sc]e|notice|copying)/i;

/**
 * For packages that are published without their licence, one from the same holder that has it.
 * @type {[RegExp, string][]}
 */
const LICENCE_FROM = [
  [/^@duckdb\//, 'node_modules/@duckdb/node-api'],
  [/^vega(-|$)/, 'node_modules/vega-view'],
];

/** What a package's own licence file leaves unsaid. */
const REMARKS = new Map([
  [
    '@duckdb/duckdb-wasm',
    'pccx-sql-engine.bin is DuckDB compiled to WebAssembly. The libraries inside it, with their\nlicences, are at https://github.com/duckdb/duckdb/tree/main/third_party and\nhttps://github.com/duckdb/duckdb-wasm/tree/main/submodules. Its scripts hold js-sha256 (MIT,\nCopyright Chen, Yi-Cyuan 2014-2025) and wasm-feature-detect (Apache-2.0).',
  ],
  [
    'elkjs',
    'Its source code is available under this licence at https://github.com/kieler/elkjs and\nhttps://github.com/eclipse-elk/elk.',
  ],
]);

/**
 * @param {string} folder
 * @returns {string[]}
 */
function licenceTexts(folder) {
  return readdirSync(path.join(root, folder))
    .filter((file) => LICENCE_FILE.test(file))
    .map((file) => readFileSync(path.join(root, folder, file), 'utf8').trim());
}

/**
 * @param {string} folder
 * @returns {string}
 */
function noticeOf(folder) {
  const { name, version, license } = JSON.parse(
    readFileSync(path.join(root, folder, 'package.json'), 'utf8'),
  );
  const own = licenceTexts(folder);
  const sibling = LICENCE_FROM.find(([pattern]) => pattern.test(name))?.[1];
  const texts = own.length === 0 && sibling ? licenceTexts(sibling) : own;
  if (texts.length === 0)
    throw new Error(`${name} is bundled and has no licence file. Name one in scripts/notices.js.`);
  return [`== ${name} ${version} (${license})`, REMARKS.get(name) ?? [], texts].flat().join('\n\n');
}

/**
 * @param {Iterable<string>} inputs The files that were read, by path from the checkout.
 * @returns {string}
 */
export function notices(inputs) {
  const folders = [...inputs]
    .flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? [])
    // esbuild lists a module that it replaced by nothing as "(disabled):node_modules/...".
    .filter((folder) => existsSync(path.join(root, folder)));
  return `${[...new Set([...new Set(folders)].map(noticeOf))].sort().join('\n\n')}\n`;
}
