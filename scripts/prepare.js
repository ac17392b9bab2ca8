// npm runs this before it packs, after `npm install`, and when it installs from a git URL.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { browserStep, buildStep, installStep, root, setUp } from './setup/index.js';

// For a global install from git, npm links the package to a clone that it then deletes.
const { _PACOTE_NO_PREPARE_: gitUrl, npm_config_global, npm_config_install_links } = process.env;
if (gitUrl && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error(
    'pccx: To install it globally from a git URL, run "npm pack URL" and install the tarball.',
  );
  process.exit(1);
}

const hasBuildTools = [
  '@duckdb/duckdb-wasm',
  'esbuild',
  'typescript',
  'tree-sitter-systemverilog',
].every((name) => existsSync(path.join(root, 'node_modules', name)));
await setUp(hasBuildTools ? [buildStep, browserStep] : [installStep(), buildStep, browserStep]);
