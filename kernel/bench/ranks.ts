/**
 * A job of many ranks: whole, in shards, and again from the store.
 *
 *   node dist/kernel/bench/ranks.js [RANKS] [MB]    synthetic: 256 profiles of 2 MB by default
 */
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import path from 'node:path';
import { sum } from '../src/io/totals.js';
import { writeSyntheticTrace } from './gpu-trace.js';
import { MEASUREMENT_COLUMNS, measurementCells, measurePccx, printTable } from './measure.js';

const [ranks = 256, megabytes = 2] = process.argv.slice(2).map(Number);
const SHARDS = 16;

const cwd = mkdtempSync(path.join(tmpdir(), 'pccx-bench-'));
const rows: (string | number)[][] = [];

async function time(label: string, args: string[]): Promise<void> {
  const env = { PCCX_CACHE_DIR: path.join(cwd, 'cache') };
  rows.push([label, ...measurementCells(await measurePccx(args, { cwd, env }))]);
}

function megabytesIn(folder: string): string {
  const names = readdirSync(path.join(cwd, folder), { recursive: true, encoding: 'utf8' });
  const files = names
    .map((name) => statSync(path.join(cwd, folder, name)))
    .filter((each) => each.isFile());
  return `${(sum(files.map(({ size }) => size)) / 1e6).toFixed(0)} MB`;
}

try {
  mkdirSync(path.join(cwd, 'job'));
  for (let rank = 0; rank < ranks; rank++)
    await writeSyntheticTrace(path.join(cwd, `job/rank${rank}.json`), megabytes * 1e6, rank);
  const convert = ['trace', 'convert', 'job', '-o', 'store', '--shard'];
  const analyze = ['analyze', 'store', '--json', '--only'];
  await time(`One shard of ${SHARDS}`, [
    'trace',
    'convert',
    'job',
    '-o',
    'part',
    '--shard',
    `0/${SHARDS}`,
  ]);
  await time('Convert and summarise every rank', [...convert, '0/1']);
  await time('The same, with nothing changed', [...convert, '0/1']);
  await time('`gpu_timeline` from the store', [...analyze, 'gpu_timeline']);
  await time('`collectives` from the store', [...analyze, 'collectives']);
  printTable([`${ranks} ranks, ${megabytesIn('job')}`, ...MEASUREMENT_COLUMNS], rows);
  console.log(
    `The store takes ${megabytesIn('store')}. Load average: ${loadavg()[1]!.toFixed(1)}.`,
  );
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
