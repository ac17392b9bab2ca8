import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { builtModule } from '../../dist/kernel/src/io/paths.js';

export const cli = builtModule('cli/pccx.js');

/** A new folder holding `files`, removed when the run ends. */
export function scratchFolder(files: Record<string, string> = {}) {
  const folder = mkdtempSync(path.join(process.env.PCCX_TEST_SCRATCH!, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

export function pccx(args: string[], cwd: string) {
  return execFileSync(process.execPath, [cli, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}
