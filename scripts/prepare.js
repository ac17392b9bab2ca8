// npm runs this before it packs, after `npm install`, and when it installs from a git URL.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { buildStep, installStep, root, setUp } from './setup/index.js';

const hasBuildTools = ['esbuild', 'typescript', 'tree-sitter-systemverilog'].every((name) =>
  existsSync(path.join(root, 'node_modules', name)),
);
await setUp(hasBuildTools ? [buildStep] : [installStep(), buildStep]);
