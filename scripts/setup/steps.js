import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';

/** A failure whose message names the fix. */
export class SetupError extends Error {}

/**
 * @typedef {object} Step
 * @property {string} label Shown while the step runs.
 * @property {string[]} inputs Files and folders whose content decides whether it must run again.
 * @property {string} stamp Lies within the step's output, so that deleting the output redoes the step.
 * @property {() => Promise<void>} run
 */

/**
 * @param {string[]} inputs
 * @returns {string}
 */
function fingerprint(inputs) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const input of inputs.filter((file) => existsSync(file))) {
    const names = statSync(input).isDirectory()
      ? readdirSync(input, { recursive: true, encoding: 'utf8' })
      : [''];
    for (const name of names.sort()) {
      const file = path.join(input, name);
      if (statSync(file).isFile()) hash.update(`${name}\0`).update(readFileSync(file));
    }
  }
  return hash.digest('hex');
}

/**
 * @param {Step} step
 * @returns {boolean}
 */
export function isDone({ inputs, stamp }) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(inputs);
}

/**
 * The stamp goes first and comes back last, so a step that was cut off runs again.
 * @param {Step} step
 * @returns {Promise<void>}
 */
export async function runStep(step) {
  if (isDone(step)) return;
  const expected = fingerprint(step.inputs);
  rmSync(step.stamp, { force: true });
  const started = Date.now();
  /** @returns {string} */
  const elapsed = () => `${Math.round((Date.now() - started) / 1000)} s`;
  const isTerminal = process.stderr.isTTY;
  process.stderr.write(`${step.label}...${isTerminal ? '' : '\n'}`);
  const ticker = isTerminal
    ? setInterval(() => process.stderr.write(`\r${step.label}... ${elapsed()}`), 1000)
    : undefined;
  try {
    await step.run();
  } finally {
    clearInterval(ticker);
    if (isTerminal) process.stderr.write(`\r${step.label}... ${elapsed()}\n`);
  }
  mkdirSync(path.dirname(step.stamp), { recursive: true });
  writeFileSync(step.stamp, expected);
}

/**
 * Runs a program and keeps its output, which matters only if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {string} cwd
 * @returns {Promise<{ succeeded: boolean, output: string }>}
 */
export function runQuietly(program, args, cwd) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (output += chunk));
    child.on('error', reject).on('close', (status) => resolve({ succeeded: status === 0, output }));
  });
}
