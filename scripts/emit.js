import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './setup/index.js';

/**
 * Replaces a file of dist/ in one step, and only if it differs, so that a running pccx is not disturbed.
 * @param {string} relative
 * @param {string | Buffer} content
 */
export function emit(relative, content) {
  const file = path.join(root, 'dist', relative);
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(content))) return;
  mkdirSync(path.dirname(file), { recursive: true });
  const mode = content.slice(0, 2).toString() === '#!' ? 0o755 : 0o644;
  writeFileSync(`${file}.${process.pid}`, content, { mode });
  renameSync(`${file}.${process.pid}`, file);
}
