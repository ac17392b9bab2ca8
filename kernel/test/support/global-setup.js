import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Keeps tests away from the user's files and from any real model key or address. */
export default function globalSetup() {
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('ANTHROPIC_')) delete process.env[name];
  }
  const scratch = mkdtempSync(path.join(tmpdir(), 'pccx-test-'));
  process.env.PCCX_TEST_SCRATCH = scratch;
  process.env.PCCX_STATE_DIR = path.join(scratch, 'state');
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
}
