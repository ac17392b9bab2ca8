// Set-up runs before any package is installed, so it cannot use a locking library.
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * @param {number} pid
 * @returns {boolean}
 */
function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'EPERM';
  }
}

/**
 * A hard link appears with its content or not at all, so a lock always names its holder.
 * @param {string} file
 * @returns {boolean}
 */
function tryToTake(file) {
  const claim = `${file}.${process.pid}`;
  writeFileSync(claim, String(process.pid));
  try {
    linkSync(claim, file);
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(claim);
  }
}

/**
 * @param {string} file
 * @returns {boolean}
 */
function isAbandoned(file) {
  try {
    const holder = Number(readFileSync(file, 'utf8'));
    return holder === process.pid || !isRunning(holder);
  } catch {
    return false;
  }
}

/**
 * Clearing is itself locked, or two waiters could each remove the lock that the other just took.
 * @param {string} file
 */
function clearIfAbandoned(file) {
  const guard = `${file}.clearing`;
  if (isAbandoned(guard)) rmSync(guard, { force: true });
  if (!isAbandoned(file) || !tryToTake(guard)) return;
  if (isAbandoned(file)) rmSync(file);
  rmSync(guard);
}

/**
 * Runs `work` while no other process holds `file`. A lock whose holder has died is taken over.
 * @param {string} file
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
export async function withSetupLock(file, work) {
  mkdirSync(path.dirname(file), { recursive: true });
  for (let tries = 0; !tryToTake(file); tries++) {
    clearIfAbandoned(file);
    if (tries === 2) console.error('Waiting for another set-up in this checkout to finish...');
    await sleep(200);
  }
  try {
    await work();
  } finally {
    rmSync(file, { force: true });
  }
}
