import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import type { Context } from './context.js';
import { errorCode } from './errors.js';

/** A holder refreshes its lock; one left by a killed process is taken over after this long. */
const STALE_MS = 15_000;

/** Runs `work` while no other pccx process holds the lock on `target`, which need not exist. */
export async function withLock<T>(
  target: string,
  context: Context,
  work: () => Promise<T>,
): Promise<T> {
  await mkdir(path.dirname(target), { recursive: true });
  for (;;) {
    const release = await lockfile
      .lock(target, { realpath: false, stale: STALE_MS, onCompromised: () => undefined })
      .catch((error: unknown) => {
        if (errorCode(error) !== 'ELOCKED') throw error;
      });
    if (release) {
      try {
        return await work();
      } finally {
        await release().catch(() => undefined);
      }
    }
    context.progress({ label: 'Waiting for another pccx process' });
    await sleep(200, undefined, { signal: context.signal });
  }
}
