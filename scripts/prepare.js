// npm runs this before it packs, after `npm install`, and when it installs from a git URL.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { browserStep, buildStep, installStep, root, setUp } from './setup/index.js';

const hasBuildTools = [
  '@duckdb/duckdb-wasm',
  'esbuild',
  'typescript',
  'tree-sitter-systemverilog',
].every((name) => existsSync(path.join(root, 'node_modules', name)));
await setUp(hasBuildTools ? [buildStep, browserStep] : [installStep(), buildStep, browserStep]);
