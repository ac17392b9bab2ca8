/**
 * Tries every row of docs/limits.md with an input just within the limit and one just past it, under
 * caps on CPU time and memory. The baseline is the run within the limit: a refusal should cost less.
 *
 *   node dist/kernel/bench/limits.js [PATTERN]    only the limits whose file or constant matches
 */
import { execFileSync } from 'node:child_process';
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorMessage } from '../src/io/errors.js';
import { listedLimits } from './limits/listed.js';
import { chain, type Run, type Trial } from './limits/trial.js';
import { TRIALS } from './limits/trials.js';
import { type Measurement, measurePccx, printTable } from './measure.js';

const CAPS = { cpuSeconds: 120, memoryBytes: 3 * 2 ** 30 };
const STACK_FRAME = /\n\s+at .*:\d+:\d+/;

interface Attempt extends Measurement {
  text: string;
}

function textOf(file: string): string {
  if (!file.endsWith('.xlsx')) return readFileSync(file, 'utf8');
  const unpack =
    'import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); sys.stdout.buffer.writelines(map(z.read, z.namelist()))';
  return execFileSync('python3', ['-c', unpack, file], { encoding: 'utf8' });
}

async function perform({ command, files = {}, outcomeIn }: Run): Promise<Attempt> {
  const cwd = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
      await pipeline(chain(content), createWriteStream(path.join(cwd, name)));
    }
    let text = '';
    const measured = await measurePccx(typeof command === 'string' ? command.split(' ') : command, {
      cwd,
      env: { PCCX_CACHE_DIR: path.join(cwd, '.cache') },
      statuses: [0, 1, 2],
      caps: CAPS,
      onOutput: (more) => (text += more),
    });
    const written = outcomeIn && path.join(cwd, outcomeIn);
    if (written && existsSync(written)) text += textOf(written);
    return { ...measured, text };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The two cells of figures. A fault is reported, and fails the run at its end. */
async function attempt(
  name: string,
  trial: Trial,
  size: number,
  isPast: boolean,
): Promise<string[]> {
  try {
    const { text, cpuSeconds, peakMegabytes, status } = await perform(trial.run(size));
    const isAsListed =
      trial.past.test(text) === isPast && (isPast || status === (trial.hasErrors ? 1 : 0));
    if (!isAsListed || STACK_FRAME.test(text))
      throw new Error(`not as listed, with status ${status}:\n${text.slice(0, 1500)}`);
    return [cpuSeconds.toFixed(1), peakMegabytes.toFixed(0)];
  } catch (error) {
    console.error(`${name} at ${size}: ${errorMessage(error)}\n`);
    process.exitCode = 1;
    return ['failed', ''];
  }
}

const pattern = new RegExp(process.argv[2] ?? '');
const rows: string[][] = [];
for (const { what, value, file, name } of listedLimits()) {
  const key = `${file} ${name}`;
  if (!pattern.test(key)) continue;
  const trial = TRIALS[key]!;
  const apart = Math.round(value * (trial.margin ?? 0));
  rows.push([
    what,
    ...(await attempt(key, trial, value - apart, false)),
    ...(await attempt(key, trial, value + Math.max(1, apart), true)),
  ]);
  console.error(rows.at(-1)!.join(' | '));
}
printTable(['Limit', 'Within: CPU (s)', 'Memory (MB)', 'Past: CPU (s)', 'Memory (MB)'], rows);
